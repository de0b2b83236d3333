// The small maps: a release as the web map's own modules draw it, and a dot for each log.

import { baseLayer, drawDistricts } from "../web-map/base.js";
import { cellLayer } from "../web-map/cells.js";
import { Labels } from "../web-map/labels.js";
import { MapData } from "../web-map/map_data.js";
import { element } from "../web-map/nodes.js";

const DOT_COLOURS = { doubtful: "#6a1b9a", corrected: "#0b63c5", checked: "#0b63c5", sound: "#ffffff" };

async function drawRelease(map, source) {
  const fetched = (piece) => fetch(source.replace(/settings(?=$|\?)/, piece)).then((response) => response.json());
  const data = new MapData(await fetched("settings"), fetched);
  const labels = new Labels(map, data);
  cellLayer(map, data, () => data.settings.drawn)
    .on("load", () => (map.getContainer().dataset.drawn = ""))
    .addTo(map);
  baseLayer(map, data).addTo(map);
  drawDistricts(map, data);
  map.on("moveend", () => labels.show());
  await labels.show();
}

function addDots(map, { dots, dotAddress, own }) {
  for (const [id, lon, lat, state] of dots) {
    const isOwn = id === own,
      isSound = state === "sound";
    const style = {
      radius: isOwn ? 9 : 5,
      weight: 1.5,
      color: isSound ? "#1d2630" : "#fff",
      fillColor: DOT_COLOURS[state],
      fillOpacity: 1,
    };
    const dot = L.circleMarker([lat, lon], style)
      .addTo(map)
      .bindTooltip(element("span", id), { permanent: isOwn, direction: "top" });
    if (isOwn) map.setView([lat, lon], 15, { animate: false });
    if (own === undefined) {
      const address = new URL(dotAddress, location);
      address.searchParams.set("id", id);
      dot.on("click", () => location.assign(address));
    }
  }
}

// While a log is being corrected, a click on the map gives its position.
function pickPosition(map) {
  const [lon, lat, correct] = ["lon", "lat", "decision-correct"].map((id) => document.getElementById(id));
  const mark = L.circleMarker([0, 0], { radius: 9, weight: 4, color: DOT_COLOURS.corrected, fill: false });
  function follow() {
    const at = [lat, lon].map((field) => parseFloat(field.value.normalize("NFKC")));
    if (at.every(Number.isFinite)) mark.setLatLng(at).addTo(map);
    else mark.remove();
  }
  map.on("click", ({ latlng }) => {
    if (!correct.checked) return;
    [lon.value, lat.value] = [latlng.lng.toFixed(6), latlng.lat.toFixed(6)];
    follow();
  });
  [lon, lat].forEach((field) => field.addEventListener("input", follow));
  follow();
}

function makeMap(frame) {
  const settings = JSON.parse(frame.dataset.map),
    [west, south, east, north] = settings.bounds;
  const map = L.map(frame, {
    preferCanvas: true,
    zoomControl: false,
    attributionControl: false,
    scrollWheelZoom: false,
    fadeAnimation: false,
    zoomSnap: 0.25,
    minZoom: 7,
    maxZoom: 18,
  });
  map.fitBounds([
    [south, west],
    [north, east],
  ]);
  L.control.zoom({ zoomInTitle: settings.words.zoomIn, zoomOutTitle: settings.words.zoomOut }).addTo(map);
  L.control.scale({ imperial: false }).addTo(map);
  if (settings.dots) addDots(map, settings);
  if (settings.own !== undefined) pickPosition(map);
  if (settings.source) drawRelease(map, settings.source);
  return map;
}

const maps = [...document.querySelectorAll("[data-map]")].map(makeMap);
let leader = null;
for (const map of maps) {
  map.on("moveend", () => {
    if (leader) return;
    leader = map;
    maps.forEach((other) => other === map || other.setView(map.getCenter(), map.getZoom(), { animate: false }));
    leader = null;
  });
}
