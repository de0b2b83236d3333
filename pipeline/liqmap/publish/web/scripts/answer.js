// The head of the card: one answer, for the map in view, and then how the other maps bear on it.

import { element, filled, hint, note, swatch } from "./nodes.js";
import {
  HIGH,
  legendEntry,
  lotScenario,
  NOT_ASSESSED,
  plainLabel,
  rasterName,
  SCREENED_OUT,
  settings,
  state,
  text,
  words,
} from "./page.js";

export const RANK_C = 4;
const [PRONE, FAIRLY_SURE] = [2, 1];
export const isGraded = (hazard) => hazard < SCREENED_OUT;
export const isHigh = (hazard) => isGraded(hazard) && hazard >= HIGH;
const capitalised = (phrase) => phrase[0].toUpperCase() + phrase.slice(1);

// Each map's finding has an `entry` of its legend, a `heading` that says what it is for, and a `sentence`.
function byBorings(values, hazard, scenario) {
  const isWorst = state.layer === "worst";
  const earthquake = isWorst ? text.earthquake.assumed : scenario.earthquake;
  const isSevere = !isWorst && values[`${scenario.name}/hazard:shades`] === settings.severeShade;
  const entry = isSevere ? settings.legends.hazard.full[0] : legendEntry("hazard", hazard);
  return {
    id: "class",
    value: hazard,
    entry,
    label: plainLabel(entry),
    heading: isWorst ? settings.legends.worst.title : filled(text.map_of, { name: text.tabs.hazard, earthquake }),
    sentence: filled(words.hazard[isSevere ? "severe" : hazard], { earthquake }),
    earthquake,
    isKnown: hazard !== NOT_ASSESSED,
    isBad: isHigh(hazard),
    howSure: !isWorst && (hazard < HIGH ? words.sure_low : words.sure)[values[rasterName("sureness", scenario)]],
  };
}

function forTheLot(values) {
  const scenario = lotScenario();
  if (!scenario) return null;
  const { earthquake } = scenario;
  const value = values[rasterName("rank", scenario)];
  const isHill = values[rasterName("hazard", scenario)] === SCREENED_OUT;
  const ranked = legendEntry("rank", value);
  const entry = ranked ?? legendEntry("hazard", isHill ? SCREENED_OUT : NOT_ASSESSED);
  const sureness = values[rasterName("rank_sureness", scenario)];
  return {
    id: "rank",
    value: ranked?.label ?? "",
    entry,
    label: ranked?.meaning ?? entry.label,
    heading: filled(text.map_of, { name: text.tabs.rank, earthquake }),
    sentence: ranked ? filled(words.lot[ranked.label[0]], { earthquake }) : words.hazard[entry.value],
    earthquake,
    isKnown: Boolean(ranked) || isHill,
    isBad: value === RANK_C,
    isMild: Boolean(ranked) && value !== RANK_C && scenario.size === "moderate",
    isDoubtful: sureness > FAIRLY_SURE,
    howSure: ranked && (value === RANK_C ? words.sure_c[sureness] : words.sure_not_c[Math.min(sureness, 2)]),
  };
}

function byLandform(values) {
  const entry = legendEntry("tendency", values.tendency);
  const { name } = settings.landforms[values.landform];
  const heading = values.overruled === 1 ? words.by_overruled_landform : words.by_landform;
  return {
    id: "tendency",
    value: values.tendency,
    entry: entry ?? legendEntry("hazard", NOT_ASSESSED),
    label: entry?.label ?? text.no_landform,
    heading: entry ? filled(heading, { name }) : text.tabs.tendency,
    sentence: entry ? words.proneness[entry.value] : words.hazard[NOT_ASSESSED],
    isKnown: Boolean(entry),
    isBad: Boolean(entry) && entry.value <= PRONE,
  };
}

const told = (key, { earthquake }) => filled(words.because[key], { earthquake });

// Why the landform answers, where the borings do not.
function standingIn(first, { ground, lot, landform }) {
  if (first !== landform || !landform.isKnown) return null;
  if (!ground.isKnown) return words.because.no_borings;
  return state.layer === "rank" && !lot.isKnown && words.because.no_rank;
}

// What the other maps add to the first finding. A bad one is never passed over.
function reconciling(first, { ground, lot, landform }, scenario) {
  const isLow = isGraded(ground.value) && !ground.isBad;
  if (first === lot && lot.isBad) return [isLow && words.because.thin_crust];
  const worse = [
    first !== ground && ground.isBad && told(first === lot ? "stronger" : "worse_than_landform", ground),
    first !== lot && lot?.isBad && told(ground.isBad ? "also_lot" : "shallow", lot),
  ];
  if (worse.some(Boolean)) return worse;
  if (first === ground && ground.isBad && lot?.isMild && scenario.size === "large")
    return [told(lot.isDoubtful ? "milder_doubt" : "milder", lot)];
  return [isLow && landform.isBad && words.because.better_than_landform];
}

function verdict({ id, value, entry, label }, withSwatch) {
  const node = element("p", [withSwatch && swatch(entry), label], { id, className: "verdict" });
  node.dataset.value = value;
  return node;
}

// A layer from the settings, such as the settlement, leads with its own colour.
function otherLayer(values, scenario) {
  const { layer } = state;
  if (["hazard", "worst", "rank", "tendency"].includes(layer)) return null;
  const entry = legendEntry(layer, values[rasterName(layer, scenario)] ?? null);
  const shown = entry
    ? verdict({ id: "in-view", value: entry.value, entry, label: entry.label }, true)
    : hint(words.no_value);
  return [element("h3", settings.legends[layer].title), shown];
}

// Gives the answer, the other findings, and whether the advice must be that for bad ground.
export function answerFor(values, hazard, scenario) {
  const findings = {
    ground: byBorings(values, hazard, scenario),
    lot: forTheLot(values),
    landform: byLandform(values),
  };
  const { ground, lot, landform } = findings;
  let first = { rank: lot, tendency: landform }[state.layer] ?? ground;
  if (!first.isKnown && landform.isKnown) {
    first = landform;
    landform.entry = settings.legends.hazard.beneath.find(({ value }) => value === landform.value);
  }
  // Where borings overrule a hill, nothing may call the ground unlikely to liquefy.
  const isOverruled = values.overruled === 1;
  const tellsOverruling = isOverruled && (first === landform || !first.isBad);
  const sentence = tellsOverruling ? words.overruled : first.sentence;
  const because = [standingIn(first, findings), ...reconciling(first, findings, scenario)].filter(Boolean).join(" ");
  const isBad = ground.isBad || lot?.isBad || isOverruled;
  const layer = otherLayer(values, scenario);
  const answer = [
    layer,
    element("h3", capitalised(first.heading)),
    verdict(first, !layer),
    element("p", sentence, { id: "meaning" }),
    because && element("p", because, { id: "because" }),
    isOverruled && !tellsOverruling && note(words.overruled),
    first !== landform && isGraded(hazard) && !isBad && hint(words.rank_basis),
  ];
  const others = [lot, ground, landform]
    .filter((one) => one && one !== first)
    .map((one) => element("li", [element("small", capitalised(one.heading)), verdict(one, false)]));
  return { answer, others, isBad, howSure: first.howSure };
}
