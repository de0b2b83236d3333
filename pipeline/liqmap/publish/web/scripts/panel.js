// The tabs, the legend and the settings.

import { scenarioMarks } from "./marks.js";
import { byId, element, filled, hint, note, swatch, symbolOf } from "./nodes.js";
import {
  data,
  hazardScenario,
  headingOf,
  plainLabel,
  isOfTheGround,
  lotScenario,
  scenarioNamed,
  settings,
  state,
  text,
  words,
} from "./page.js";
import { showPlace } from "./place.js";

export const markLayer = L.layerGroup();
export const tiles = {};

function fillOptions(select, options, chosen) {
  select.replaceChildren(
    ...options.map(([value, label]) => element("option", label, { value, selected: value === chosen })),
  );
}

// For the key under the map: a rank with a word for it, and a class without its range of PL.
function shortLabel(entry) {
  const { label } = entry;
  if (state.layer === "rank" && label.length <= 2) return `${label} ${text.rank_key[label[0]]}`;
  return plainLabel(entry);
}

async function showLegend() {
  const { title, full, beneath } = settings.legends[state.layer];
  const item = (mark, label, ...lines) =>
    element("li", [
      mark,
      element("div", [element("strong", label), lines.filter(Boolean).map((line) => element("small", line))]),
    ]);
  const chip = (mark, label) => element("li", [mark, label]);
  byId("layer-title").textContent = title;
  byId("layer-about").textContent = text.about[state.layer] ?? "";
  const kinds = new Set((await data.json("labels")).map(([kind]) => kind));
  const symbols = settings.base.landmarks.filter((kind) => kinds.has(kind));
  if (title !== settings.legends[state.layer].title) return; // another layer was chosen meanwhile
  const remarks = [
    ["hazard", "worst", "exceed_15"].includes(state.layer) && text.pl_is,
    beneath.length && text.under_hatching,
  ];
  byId("legend").replaceChildren(
    ...full
      .slice(0, -1)
      .map((entry, place) =>
        item(
          swatch(entry),
          entry.label,
          entry.meaning,
          state.layer === "hazard" && place > 0 && state.scenario.reached[entry.value],
        ),
      ),
    ...remarks.filter(Boolean).map((remark) => element("li", hint(remark))),
    ...[...beneath, full.at(-1)].map((entry) => chip(swatch(entry), entry.label)),
    ...symbols.map((kind) => chip(symbolOf(kind, settings.base), words.kinds[kind])),
  );
  byId("key").replaceChildren(
    ...full.slice(0, -1).map((entry) => chip(swatch(entry), shortLabel(entry))),
    ...beneath.slice(2, 3).map((entry) => chip(swatch(entry), text.hatched_key)),
    ...symbols
      .filter((kind) => kind === "shelter")
      .map((kind) => chip(symbolOf(kind, settings.base), words.kinds[kind])),
  );
}

function showTabs() {
  const views = { hazard: hazardScenario(), tendency: hazardScenario(), rank: lotScenario() };
  for (const button of byId("tabs").children) {
    const isOfLandform = button.value === "tendency";
    button.setAttribute(
      "aria-pressed",
      button.value === state.layer && (isOfLandform || views[button.value] === state.scenario),
    );
    button.lastChild.textContent = isOfLandform ? text.any_earthquake : views[button.value].shaking;
    button.onclick = () => showLayer(views[button.value], button.value);
  }
}

function showMarks() {
  markLayer.clearLayers();
  scenarioMarks(byId("drill")?.checked).forEach((mark) => mark.addTo(markLayer));
  state.allBorings = Boolean(byId("borings")?.checked);
  if (settings.hasBorings) tiles.borings.remove().addTo(state.map);
}

export function showLayer(scenario, layer) {
  const { name, earthquake, description, notes, layers } = scenario;
  Object.assign(state, { scenario, layer: layers.includes(layer) ? layer : scenario.mainLayer });
  fillOptions(
    byId("layer"),
    layers.map((one) => [one, settings.legends[one].title]),
    state.layer,
  );
  byId("scenario").value = name;
  const hasScenario = !isOfTheGround(state.layer);
  byId("description").textContent = hasScenario ? `${text.scenario}: ${headingOf(scenario)} / ${description}` : "";
  const { title } = settings.legends[state.layer];
  const isTitled = scenario.mainLayer === "hazard" && scenario.title;
  const caption = isTitled
    ? [title, scenario.title, scenario.shaking].filter(Boolean).join(" · ")
    : filled(text.map_of, { name: title, earthquake });
  byId("showing").textContent = hasScenario && state.layer !== "worst" ? caption : title;
  byId("placeholder").hidden = ![scenario, hazardScenario()].some((one) => one.placeholder);
  byId("notes").replaceChildren(...(hasScenario ? notes.map(note) : []));
  for (const [id, file] of [
    ["print", "map.pdf"],
    ["atlas", "atlas.pdf"],
  ])
    byId(id)?.setAttribute("href", `${encodeURIComponent(name)}/${file}`);
  showTabs();
  showLegend();
  showMarks();
  state.map.closePopup();
  tiles.cells.remove().addTo(state.map);
  showPlace(state.place);
}

export function prepareControls() {
  fillOptions(
    byId("scenario"),
    settings.scenarios.map((scenario) => [
      scenario.name,
      scenario.title ? headingOf(scenario) : `${scenario.earthquake}: ${scenario.description}`,
    ]),
  );
  byId("scenario-choice").hidden = settings.scenarios.length < 2;
  byId("scenario").onchange = ({ target }) =>
    showLayer(scenarioNamed(target.value), state.layer === state.scenario.mainLayer ? null : state.layer);
  byId("layer").onchange = ({ target }) => showLayer(state.scenario, target.value);
  if (settings.hasBorings) byId("borings").onchange = byId("drill").onchange = showMarks;
}
