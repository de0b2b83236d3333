// What all the parts of the page share: its settings, its data, and what is in view.

import { MapData } from "./map_data.js";
import { byId, element } from "./nodes.js";

export const settings = JSON.parse(document.getElementById("settings").textContent);
const asked = new URLSearchParams(location.hash.slice(1)).get("lang");
const tongue = Object.hasOwn(settings.tongues, asked) ? asked : settings.tongue;
Object.assign(settings, settings.tongues[tongue]);
for (const scenario of settings.scenarios) Object.assign(scenario, settings.scenarioWords[scenario.name]);
export const { text, card: words } = settings;
export const [HIGH, SCREENED_OUT, NOT_ASSESSED, OUTSIDE] = [3, 5, 6, 255];
export const state = {
  tongue,
  scenario: null,
  layer: "hazard",
  allBorings: false,
  map: null,
  labels: null,
  place: null,
};
export const data = new MapData(settings, packedPiece, () => (byId("trouble").hidden = false));
const arrivals = new Map();

// Each file beside the page calls this.
export function receive(key, checksum, packed) {
  if (checksum === settings.pieces[key].checksum) arrivals.get(key)(packed);
}

function packedPiece(key) {
  const { content, checksum } = settings.pieces[key];
  if (content) return Promise.resolve(content);
  return new Promise((resolve, reject) => {
    arrivals.set(key, resolve);
    // With the checksum in its address, no browser or proxy reuses the file of an earlier release.
    const script = element("script", [], { src: `${settings.folder}/${key}.js?${checksum}` });
    // A script that is whole, and of this release, has resolved the promise by now.
    script.onload = script.onerror = () => {
      script.remove();
      reject(new Error(`${script.src} is missing, damaged or of another release`));
    };
    document.head.append(script);
  });
}

// Such a layer is the same in every scenario.
export const isOfTheGround = (layer) => layer in settings.rasters;
export const rasterName = (layer, scenario = state.scenario) =>
  isOfTheGround(layer) ? layer : `${scenario.name}/${layer}`;
export const scenarioNamed = (name) => settings.scenarios.find((scenario) => scenario.name === name);

export function legendEntry(layer, value) {
  const { classified, entries } = settings.legends[layer];
  if (value === null) return undefined;
  return entries.find((entry) => (classified ? entry.value === value : entry.value === null || value <= entry.value));
}

// A class without its range of PL.
export const plainLabel = ({ label }) => label.replace(/\s*[(（][^(（]*PL.*/, "");
// The town's own title for a scenario, and its earthquake as a resident knows it.
export const headingOf = ({ title, earthquake }) => [title, earthquake].filter(Boolean).join(": ");

// The lot map's own PL is for a moderate earthquake, so the town's main scenario stands in for it.
export const hazardScenario = () =>
  (state.scenario.mainLayer === "rank" && scenarioNamed(settings.showing.hazard)) || state.scenario;
export const lotScenario = () =>
  state.scenario.mainLayer === "rank" ? state.scenario : scenarioNamed(settings.showing.rank);
