// The card: what the map says of one place, in plain words.

import { answerFor, isGraded, isHigh, RANK_C } from "./answer.js";
import { nearbyList } from "./borings.js";
import { classesAround, NEARBY_M, nearestLand } from "./nearby.js";
import { decimals, element, factTable, filled, hint, lengthText, metresBetween, note } from "./nodes.js";
import {
  data,
  hazardScenario,
  headingOf,
  HIGH,
  isOfTheGround,
  legendEntry,
  lotScenario,
  NOT_ASSESSED,
  OUTSIDE,
  plainLabel,
  rasterName,
  SCREENED_OUT,
  settings,
  state,
  text,
  words,
} from "./page.js";
import { printPage } from "./printing.js";
import { refugesNear } from "./refuges.js";

const percent = (chance) => (chance < 0.005 ? "< 1%" : `${Math.round(100 * chance)}%`);
const part = (title, ...children) => element("section", [element("h3", title), children]);

// Says how exactly the place is known.
function exactness({ match, others = [], accuracy }, goToMatch) {
  if (!match) return accuracy > NEARBY_M && note(filled(words.accuracy, { distance: lengthText(accuracy) }));
  const spread = Math.max(...match.points.map((point) => metresBetween(point, match.points[0])));
  const choices = others.map((other) => [
    " ",
    element("button", other.name, { className: "link", onclick: () => goToMatch(other) }),
  ]);
  return [
    (match.precision === "town" ? note : hint)(
      `${match.lacksNumber ? `${words.lacks_number} ` : ""}${words.precision[match.precision]}`,
    ),
    spread > settings.search.wideBlock && note(filled(words.spread, { distance: lengthText(spread) })),
    others.length > 0 && element("p", [words.other_reading, choices], { className: "note" }),
  ];
}

function landformPart(values) {
  const { key, name } = settings.landforms[values.landform];
  const former =
    values.former_landform > 0 && filled(words.former, { name: settings.landforms[values.former_landform].name });
  return part(
    words.landform,
    element("p", name, { className: "verdict", id: "landform" }),
    element("p", [words.landforms[key], former].filter(Boolean).join(" ")),
  );
}

function atlasLink({ lon, lat }) {
  const { step, squares, first } = settings.atlas;
  const { columns, cellSize } = settings.grid;
  const cell = data.cellAt(lon, lat);
  const square = [cell % columns, Math.floor(cell / columns)].map((cells, axis) =>
    Math.floor(((cells + 0.5) * cellSize) / step[axis]),
  );
  const number = first + squares.findIndex((other) => String(other) === String(square));
  const href = `${encodeURIComponent(state.scenario.name)}/atlas.pdf#page=${number}`;
  return number >= first && element("p", element("a", filled(words.atlas_sheet, { number }), { href, id: "sheet" }));
}

function lotFacts(values) {
  const scenario = lotScenario();
  const entry = scenario && legendEntry("rank", values[rasterName("rank", scenario)]);
  if (!entry) return [];
  const chance = values[rasterName("chance_c", scenario)] ?? null;
  const facts = [
    [settings.legends.rank.title, filled(words.rank_value, { rank: entry.label, meaning: entry.meaning })],
  ];
  return chance === null ? facts : [...facts, [settings.legends.chance_c.title, percent(chance)]];
}

async function figuresPart({ lon, lat }, values, scenario) {
  const of = (layer) => values[rasterName(layer, scenario)] ?? null;
  const facts = [];
  if (of("pl") !== null) {
    facts.push([text.pl, element("strong", decimals(of("pl")), { id: "pl" })]);
    facts.push([text.range, `${decimals(of("pl_p05"))} – ${decimals(of("pl_p95"))}`]);
    facts.push([settings.legends.exceed_15.title, percent(of("exceed_15"))]);
  }
  for (const layer of scenario.layers.filter(
    (name) => !["hazard", "tendency", "rank", "exceed_15", "chance_c"].includes(name),
  )) {
    const entry = legendEntry(layer, of(layer));
    const isNamed = settings.legends[layer].classified || layer === "intensity" || !settings.hasBorings;
    const value = isNamed ? entry?.label : decimals(of(layer), layer.endsWith("_gal") ? 0 : 1);
    if (entry) facts.push([settings.legends[layer].title, value]);
  }
  const hazard = legendEntry("hazard", of("hazard"));
  const assumed = [...new Set([scenario, lotScenario()])].filter(Boolean);
  const contents = [
    factTable([[settings.legends.hazard.title, hazard.label], ...facts, ...lotFacts(values)]),
    legendEntry("tendency", values.tendency) &&
      hint(`${words.tendency}: ${filled(words.tendency_level, { level: values.tendency })}`),
    assumed.map((one) => hint(`${headingOf(one)}: ${one.description}`)),
    assumed.some((one) => one.shaking) && hint(words.intensity_basis),
    await nearbyList(lon, lat, scenario),
    hint(`${lat.toFixed(5)}, ${lon.toFixed(5)}`),
  ];
  return element("details", [element("summary", words.figures), contents], { open: settings.hasBorings });
}

function actions() {
  const copy = element("button", words.link);
  copy.onclick = async () => {
    // A page that is not served by HTTPS has no clipboard.
    await (navigator.clipboard?.writeText(location.href) ?? Promise.reject()).then(
      () => (copy.textContent = words.copied),
      () => prompt(words.link, location.href),
    );
  };
  return element("div", [element("button", words.print, { id: "print-card", onclick: printPage }), copy], {
    className: "actions",
  });
}

function alsoHere({ match }, label) {
  const isWide = match?.precision === "town" || match?.points.length > 1;
  return note(filled(isWide ? words.worse_within : words.worse_nearby, { label }));
}

function worseNote(place, hazard, { near, within }) {
  const worst = Math.max(0, ...[...near, ...within].filter(isGraded));
  if (worst < HIGH || (isGraded(hazard) && worst <= hazard)) return null;
  return alsoHere(place, plainLabel(legendEntry("hazard", worst)));
}

// The lot map has its own worst ground, and its own gaps.
async function aroundTheLot(place, values) {
  const [rank, hazard] = ["rank", "hazard"].map((layer) => rasterName(layer, lotScenario()));
  const [ranks, classes] = await Promise.all([rank, hazard].map((name) => classesAround(place, name)));
  const isNearC = values[rank] !== RANK_C && [...ranks.near, ...ranks.within].includes(RANK_C);
  return {
    notes: [isNearC && alsoHere(place, legendEntry("rank", RANK_C).meaning), unknownNote(values[hazard], classes)],
    within: classes.within,
  };
}

// Unknown ground is told of wherever the class shown would pass for that of the whole.
function unknownNote(hazard, { near, within }) {
  if (hazard === NOT_ASSESSED) return null;
  if (within.includes(NOT_ASSESSED)) return note(words.unknown_within);
  return near.includes(NOT_ASSESSED) && !isHigh(hazard) ? note(words.unknown_nearby) : null;
}

function nextSteps(hazard, isBad) {
  if (isBad) return words.steps.high;
  if (hazard === NOT_ASSESSED) return words.steps.unknown;
  return hazard === SCREENED_OUT ? words.steps.hill : words.steps.low;
}

// Only the first earthquake goes without saying.
function earthquakeNotes(scenario) {
  const first = settings.showing.hazard ?? scenario.name;
  const back = element("a", words.first_earthquake, { href: location.hash.replace(/&scenario=[^&]*&layer=[^&]*/, "") });
  return [
    scenario.name !== first && state.layer !== "worst" && note([words.other_earthquake, " ", back]),
    [scenario, lotScenario()].some((one) => one?.placeholder) && note(text.placeholder),
  ];
}

// The card first answers for the map that is in view, so that it agrees with the colour under the pin.
export async function cardContents(place, goToMatch) {
  const { layer } = state;
  const scenario = layer === "rank" || isOfTheGround(layer) ? hazardScenario() : state.scenario;
  const isWorst = layer === "worst";
  const hazardName = rasterName(isWorst ? layer : "hazard", scenario);
  const land = await nearestLand(place, hazardName);
  const [values, around, refuges] = await Promise.all([
    data.valuesAt(land.lon, land.lat),
    classesAround(place, hazardName),
    refugesNear(place, hazardName),
  ]);
  const hazard = values?.[hazardName] ?? OUTSIDE;
  const worse = [worseNote(place, hazard, around), unknownNote(hazard, around)];
  const shelters = refuges && part(words.shelters, refuges);
  if (hazard === OUTSIDE)
    return [exactness(place, goToMatch), element("p", words.outside, { id: "meaning" }), worse, shelters];
  const { answer, others, isBad, howSure } = answerFor(values, hazard, scenario);
  const ofLots = layer === "rank" ? await aroundTheLot(place, values) : null;
  const isPartlyUnknown = (ofLots ?? around).within.includes(NOT_ASSESSED);
  const sureness = !isPartlyUnknown && howSure;
  const steps = nextSteps(isPartlyUnknown ? NOT_ASSESSED : hazard, isBad).map((step) => element("li", step));
  const learn = element("p", element("a", words.learn, { href: settings.learningPage }));
  const remarks = [
    earthquakeNotes(scenario),
    land.metres > 0 && note(filled(words.moved, { distance: lengthText(land.metres) })),
    values.liquefied > 0 && note(words.liquefied),
    ofLots ? [!isBad && worseNote(place, hazard, around), ofLots.notes] : worse,
  ];
  return [
    exactness(place, goToMatch),
    element("section", [answer, remarks], { className: "answer" }),
    part(words.others, element("ul", others, { className: "others" })),
    sureness && part(words.sureness, element("p", sureness, { id: "sureness" })),
    part(words.next, element("ul", steps), element("div", [learn, atlasLink(place)], { className: "more" })),
    shelters,
    landformPart(values),
    !isWorst && (await figuresPart(land, values, scenario)),
    actions(),
  ];
}
