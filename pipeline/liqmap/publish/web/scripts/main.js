// The start of the page. What this exports is the global `liqmap`.

import { offerBaseMaps, showLabels } from "./backdrop.js";
import { baseLayer, drawDistricts } from "./base.js";
import { boringIndex, isShown, nearestBorings, paintBorings, showBoring } from "./borings.js";
import { canvasLayer, cellLayer } from "./cells.js";
import { find } from "./finder.js";
import { gazetteer } from "./gazetteer.js";
import { Labels } from "./labels.js";
import { keepForBack, keepLink, linkToFollow } from "./link.js";
import { byId, element, metresBetween } from "./nodes.js";
import { data, receive, scenarioNamed, settings, state, text } from "./page.js";
import { markLayer, prepareControls, showLayer, tiles } from "./panel.js";
import { pinLayer, placeOf, revealCard, showPlace } from "./place.js";
import { setPrinting } from "./printing.js";
import { refugeLayer } from "./refuges.js";
import { startSearch } from "./search.js";
import { offerTongues } from "./tongue.js";

const CLICK_PIXELS = 9;
const DOUBLE_TAP_MS = 300;
const OSM_CREDIT = '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors';

async function followLink(kept) {
  state.place = null;
  byId("go-fault").textContent = "";
  const numbers = (key, count) => {
    const found = (kept.get(key) ?? "").split("_").map(parseFloat);
    return found.length === count && found.every(Number.isFinite) && Math.abs(found.at(-2)) < 85 ? found : null;
  };
  const [view, at] = [numbers("view", 3), numbers("at", 2)];
  if (view) state.map.setView(view.slice(1), view[0], { animate: false });
  const scenario =
    scenarioNamed(kept.get("scenario")) ?? scenarioNamed(settings.showing.hazard) ?? settings.scenarios[0];
  showLayer(scenario, kept.get("layer"));
  if (!at) return;
  // The name is looked up again, so that a link cannot put words of its own on the card.
  const { match, candidates } = await find(kept.get("name") ?? "").catch(() => ({ candidates: [] }));
  const same = [match ?? [], candidates].flat().find(({ points }) => metresBetween(points[0], [at[1], at[0]]) < 1);
  byId("place").value = same?.name ?? "";
  await showPlace(same ? placeOf(same) : { lat: at[0], lon: at[1] });
  revealCard();
}

async function pick({ latlng, containerPoint }) {
  const [closest] = settings.hasBorings ? await nearestBorings(latlng.lng, latlng.lat, 1) : [];
  const reach = latlng.distanceTo(state.map.containerPointToLatLng(containerPoint.add([CLICK_PIXELS, 0])));
  if (closest?.metres <= reach && isShown((await boringIndex()).marks[state.scenario.name][closest.boring]))
    return showBoring(closest.boring);
  const place = { lon: latlng.lng, lat: latlng.lat };
  keepForBack(place);
  await showPlace(place);
  revealCard();
}

// A tap chooses a place only once no second tap has followed it: two of them zoom, and keep the card.
function pickOnSingleTaps(map) {
  let waiting = null;
  const forget = () => (waiting = clearTimeout(waiting));
  map.on("dblclick", forget).on("click", (event) => {
    if (waiting) return forget();
    waiting = setTimeout(() => {
      forget();
      pick(event);
    }, DOUBLE_TAP_MS);
  });
}

function prepareMap(map) {
  map.fitBounds(settings.view, { animate: false });
  map.setMinZoom(Math.floor(map.getZoom()) - 1);
  map.options.zoomSnap = 1; // only the first view is between levels, where tiles are scaled and blur
  map.attributionControl.setPrefix(false);
  if (settings.creditsOsm) map.attributionControl.addAttribution(OSM_CREDIT);
  L.control.zoom({ position: "topright", zoomInTitle: text.zoom_in, zoomOutTitle: text.zoom_out }).addTo(map);
  L.control.scale({ imperial: false, maxWidth: 120 }).addTo(map);
  const frame = Object.assign(map.getContainer(), { ariaLabel: text.map_label });
  frame.setAttribute("role", "application");
  frame.addEventListener("keydown", ({ key, target }) => {
    if (key === "Enter" && target === frame)
      pick({ latlng: map.getCenter(), containerPoint: map.getSize().divideBy(2) });
  });
  new ResizeObserver(() => map.invalidateSize({ animate: false })).observe(frame);
  pickOnSingleTaps(map);
  map.on("moveend", showLabels).on("moveend", keepLink);
  addEventListener("beforeprint", () => setPrinting(true));
  addEventListener("afterprint", () => setPrinting(false));
}

export function start(map, baseMaps) {
  const link = linkToFollow();
  history.scrollRestoration = "manual"; // the page opens on the answer
  offerTongues();
  Object.assign(state, { map, scenario: settings.scenarios[0], labels: new Labels(map, data) });
  const views = ["hazard", "tendency", "rank"].filter((layer) => layer !== "rank" || settings.showing.rank);
  byId("tabs").append(...views.map((value) => element("button", [text.tabs[value], element("small")], { value })));
  map.invalidateSize();
  prepareMap(map);
  tiles.cells = cellLayer(map, data, () => ({
    raster: `${state.scenario.name}/${state.layer}:shades`,
    palette: settings.palettes[state.layer],
  }));
  tiles.borings = canvasLayer(paintBorings, { zIndex: 4 });
  tiles.cells
    .on("loading", () => delete document.body.dataset.drawn)
    .on("load", () => (document.body.dataset.drawn = state.layer));
  for (const layer of [markLayer, pinLayer, refugeLayer]) layer.addTo(map);

  prepareControls();
  addEventListener("hashchange", () => followLink(linkToFollow()));
  byId("reload").onclick = () => location.reload();
  startSearch();
  drawDistricts(map, data);
  followLink(link);
  offerBaseMaps(map, baseMaps, baseLayer(map, data));
  tiles.cells.once("load", gazetteer);
}

export { find, receive, state };
export const valuesAt = (...place) => data.valuesAt(...place);
