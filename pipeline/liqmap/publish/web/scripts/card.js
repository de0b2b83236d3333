// The card: what the map says of one place, in plain words.

import { nearbyList } from "./borings.js";
import { blocksOf } from "./finder.js";
import {
  byId,
  decimals,
  element,
  factTable,
  filled,
  hint,
  lengthText,
  METRES_A_DEGREE,
  metresBetween,
  note,
  swatch,
  symbolOf,
} from "./nodes.js";
import {
  data,
  hazardScenario,
  HIGH,
  isOfTheGround,
  legendEntry,
  lotScenario,
  NOT_ASSESSED,
  OUTSIDE,
  rasterName,
  SCREENED_OUT,
  settings,
  state,
  text,
  words,
} from "./page.js";
import { printPage } from "./printing.js";

const NEARBY_M = 50;

const part = (title, ...children) => element("section", [element("h3", title), children]);
const verdict = (entry, label = entry.label, properties = {}) =>
  element("p", [swatch(entry), label], { className: "verdict", ...properties });
const isGraded = (hazard) => hazard < SCREENED_OUT;
const isHigh = (hazard) => isGraded(hazard) && hazard >= HIGH;

// The classes close by, and anywhere in the block or town: the point found may not be the house itself.
async function classesAround({ lon, lat, match }, name) {
  const step = NEARBY_M / METRES_A_DEGREE;
  const around = [-1, 0, 1].flatMap((east) =>
    [-1, 0, 1].map((north) => [lon + (east * step) / Math.cos((lat * Math.PI) / 180), lat + north * step]),
  );
  const ofTown =
    match?.precision === "town" ? Object.values(await blocksOf(match.entry)).flatMap(([, own]) => own) : [];
  const classesAt = (points) =>
    Promise.all(points.map(async (point) => (await data.valuesAt(...point, [name]))?.[name]));
  const [near, within] = await Promise.all([around, [...ofTown, ...(match?.points ?? [])]].map(classesAt));
  return { near, within };
}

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

function groundParts(values) {
  const { key, name } = settings.landforms[values.landform];
  const former =
    values.former_landform > 0 && filled(words.former, { name: settings.landforms[values.former_landform].name });
  const tendency = legendEntry("tendency", values.tendency);
  return [
    part(
      words.landform,
      element("p", name, { className: "verdict", id: "landform" }),
      element("p", [words.landforms[key], former].filter(Boolean).join(" ")),
      values.liquefied > 0 && note(words.liquefied),
    ),
    part(
      words.tendency,
      tendency ? verdict(tendency, tendency.label, { id: "tendency" }) : element("p", words.no_tendency),
      tendency && hint(filled(words.tendency_level, { level: tendency.value })),
    ),
  ];
}

function rankPart(values) {
  const scenario = lotScenario();
  if (!scenario) return null;
  const entry = legendEntry("rank", values[rasterName("rank", scenario)]);
  const isHill = values[rasterName("hazard", scenario)] === SCREENED_OUT;
  if (!entry) return part(words.rank, element("p", isHill ? words.rank_screened_out : words.no_rank));
  const label = filled(words.rank_value, { rank: entry.label, meaning: entry.meaning });
  return part(words.rank, verdict(entry, label, { id: "rank" }), hint(words.rank_basis));
}

async function refugeItem({ lon, lat }, refuge, hazardName) {
  const bearing = Math.atan2((refuge.lon - lon) * Math.cos((lat * Math.PI) / 180), refuge.lat - lat);
  const direction = words.directions[(Math.round((4 * bearing) / Math.PI) + 8) % 8];
  const where = filled(words.shelter_at, { direction, distance: lengthText(refuge.metres) });
  const ground = legendEntry(
    "hazard",
    (await data.valuesAt(refuge.lon, refuge.lat, [hazardName]))?.[hazardName] ?? null,
  );
  const onclick = () => {
    const both = L.latLngBounds([lat, lon], [refuge.lat, refuge.lon]);
    state.map.fitBounds(both, { padding: [70, 70], maxZoom: 17, animate: false });
    byId("stage").scrollIntoView({ block: "nearest" });
  };
  const lines = [
    element("button", refuge.name, { className: "link", onclick }),
    element("small", `${words.kinds[refuge.kind]} · ${where}`),
    ground && element("small", filled(words.shelter_ground, { label: ground.label })),
  ];
  return element("li", [symbolOf(refuge.kind, settings.base), element("div", lines)]);
}

async function refugesPart(place, hazardName) {
  const withDistance = (one) => ({ ...one, metres: metresBetween([place.lon, place.lat], [one.lon, one.lat]) });
  const all = (await data.json("shelters")).map(withDistance).sort((a, b) => a.metres - b.metres);
  const nearestOf = (kind) => all.filter((one) => one.kind === kind).slice(0, settings.search.refugesShown);
  const nearest = ["shelter", "site"].flatMap(nearestOf);
  if (!nearest.length) return null;
  const items = await Promise.all(nearest.map((refuge) => refugeItem(place, refuge, hazardName)));
  return part(words.shelters, element("ul", items, { className: "refuges" }), hint(words.shelter_note));
}

async function figuresPart({ lon, lat }, values, scenario) {
  const of = (layer) => values[rasterName(layer, scenario)] ?? null;
  const facts = [];
  if (of("pl") !== null) {
    facts.push([text.pl, element("strong", decimals(of("pl")), { id: "pl" })]);
    facts.push([text.range, `${decimals(of("pl_p05"))} – ${decimals(of("pl_p95"))}`]);
    const chance = Math.round(100 * of("exceed_15"));
    facts.push([settings.legends.exceed_15.title, chance < 1 ? "< 1%" : `${chance}%`]);
  }
  for (const layer of scenario.layers.filter((name) => !["hazard", "tendency", "rank", "exceed_15"].includes(name))) {
    const entry = legendEntry(layer, of(layer));
    const isNamed = settings.legends[layer].classified || layer === "intensity" || !settings.hasBorings;
    const value = isNamed ? entry?.label : decimals(of(layer), layer.endsWith("_gal") ? 0 : 1);
    if (entry) facts.push([settings.legends[layer].title, value]);
  }
  const contents = [
    factTable(facts),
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

function worseNote({ match }, hazard, { near, within }) {
  const worst = Math.max(0, ...[...near, ...within].filter(isGraded));
  if (worst < HIGH || (isGraded(hazard) && worst <= hazard)) return null;
  const isWide = match?.precision === "town" || match?.points.length > 1;
  return note(filled(isWide ? words.worse_within : words.worse_nearby, { label: legendEntry("hazard", worst).label }));
}

// Unknown ground is told of wherever the class shown would pass for that of the whole.
function unknownNote(hazard, { near, within }) {
  if (hazard === NOT_ASSESSED) return null;
  if (within.includes(NOT_ASSESSED)) return note(words.unknown_within);
  return near.includes(NOT_ASSESSED) && !isHigh(hazard) ? note(words.unknown_nearby) : null;
}

function nextSteps(hazard) {
  if (hazard === NOT_ASSESSED) return words.steps.unknown;
  if (hazard === SCREENED_OUT) return words.steps.hill;
  return hazard >= HIGH ? words.steps.high : words.steps.low;
}

// The card first answers for the map that is in view, so that it agrees with the colour under the pin.
export async function cardContents(place, goToMatch) {
  const { layer } = state;
  const scenario = layer === "rank" || isOfTheGround(layer) ? hazardScenario() : state.scenario;
  const isWorst = layer === "worst";
  const hazardName = rasterName(isWorst ? layer : "hazard", scenario);
  const [values, around] = await Promise.all([data.valuesAt(place.lon, place.lat), classesAround(place, hazardName)]);
  const hazard = values?.[hazardName] ?? OUTSIDE;
  const entry = legendEntry("hazard", hazard);
  const worse = [worseNote(place, hazard, around), unknownNote(hazard, around)];
  const isPartlyUnknown = around.within.includes(NOT_ASSESSED);
  if (!entry)
    return [exactness(place, goToMatch), element("p", words.outside), worse, await refugesPart(place, hazardName)];
  const heading = verdict(entry, entry.label, { id: "class" });
  heading.dataset.value = hazard;
  const basis = hint(isWorst ? text.about.worst : `${text.scenario}: ${scenario.heading}`);
  const sureness =
    !isWorst &&
    !isPartlyUnknown &&
    (hazard < HIGH ? words.sure_low : words.sure)[values[rasterName("sureness", scenario)]];
  const steps = nextSteps(isPartlyUnknown && !isHigh(hazard) ? NOT_ASSESSED : hazard).map((step) =>
    element("li", step),
  );
  const learn = element("p", element("a", words.learn, { href: "learn.html" }), { className: "more" });
  return [
    exactness(place, goToMatch),
    layer === "rank" && rankPart(values),
    part(settings.legends[isWorst ? layer : "hazard"].title, heading, element("p", entry.meaning), worse, basis),
    sureness && part(words.sureness, element("p", sureness, { id: "sureness" })),
    groundParts(values),
    layer !== "rank" && rankPart(values),
    part(words.next, element("ul", steps), learn),
    await refugesPart(place, hazardName),
    !isWorst && (await figuresPart(place, values, scenario)),
    actions(),
  ];
}
