// The chosen place: its pin, going to it, and showing and putting away its card.

import { showLabels } from "./backdrop.js";
import { cardContents } from "./card.js";
import { keepForBack, keepLink } from "./link.js";
import { addressNear } from "./nearby.js";
import { byId, element, shape } from "./nodes.js";
import { state, words } from "./page.js";
import { refugeLayer } from "./refuges.js";

export const ZOOM_FOR = { block: 17, place: 17, town: 15 };
const PIN_COLOUR = "#173a5e";
export const pinLayer = L.layerGroup();
let cardTurn = 0; // a slow card must not replace a later one

function showPins(place) {
  pinLayer.clearLayers();
  if (!place) return;
  const dot = { radius: 6, color: "#fff", weight: 2, fillColor: PIN_COLOUR, fillOpacity: 1, interactive: false };
  for (const [lon, lat] of place.match?.points.slice(1) ?? []) L.circleMarker([lat, lon], dot).addTo(pinLayer);
  const d = "M13 36C9 26 1 21 1 13a12 12 0 0 1 24 0c0 8-8 13-12 23z";
  const html = shape("svg", { viewBox: "0 0 26 38", "aria-hidden": true }, [
    shape("path", { d, fill: PIN_COLOUR, stroke: "#fff", "stroke-width": 2 }),
    shape("circle", { cx: 13, cy: 13, r: 4.5, fill: "#fff" }),
  ]);
  const icon = L.divIcon({ html, className: "pin", iconSize: [26, 38], iconAnchor: [13, 37] });
  L.marker([place.lat, place.lon], { icon, interactive: false, keyboard: false }).addTo(pinLayer);
}

async function nameOf({ lon, lat, match, accuracy }) {
  if (match) return match.name;
  const near = await addressNear([lon, lat]);
  if (accuracy) return near ? `${words.here}: ${near}` : words.here;
  return near ?? words.chosen;
}

// With no place, the card is put away.
export async function showPlace(place) {
  const turn = ++cardTurn;
  if (place !== state.place) refugeLayer.clearLayers();
  state.place = place;
  showPins(place);
  keepLink();
  showLabels();
  const card = byId("card");
  card.setAttribute("aria-busy", Boolean(place));
  if (!place) return void (card.hidden = true);
  const [name, contents] = await Promise.all([nameOf(place), cardContents(place, goToMatch)]).catch((error) => {
    console.error(error);
    return [];
  });
  if (turn !== cardTurn) return;
  card.setAttribute("aria-busy", false);
  // If its data did not arrive, the last place's card must not pass for this one's.
  if (!contents) return void (card.hidden = true);
  const close = element("button", "×", {
    onclick: () => leavePlace().then(() => byId("place").focus({ preventScroll: true })),
  });
  close.setAttribute("aria-label", words.close);
  const header = element("header", [element("h2", name, { id: "card-title" }), close]);
  card.replaceChildren(...element("div", [header, contents]).childNodes);
  card.hidden = false;
  byId("panel").scrollTop = 0;
  byId("spoken").textContent = `${name}: ${byId("meaning").textContent}`;
}

// On a phone the card lies under the map: both the pin and the answer are brought into view.
export function revealCard() {
  if (byId("card").hidden) return;
  byId("card").focus({ preventScroll: true });
  const answer = byId("because") ?? byId("meaning");
  const below = answer.getBoundingClientRect().bottom + 16 - innerHeight;
  if (below > 0) scrollBy(0, below);
}

export function leavePlace() {
  keepForBack(null);
  return showPlace(null);
}

export function goTo(place, zoom) {
  keepForBack(place);
  state.map.setView([place.lat, place.lon], zoom, { animate: false });
  return showPlace(place);
}

export function placeOf(match, others = []) {
  const [lon, lat] = match.points[0];
  return { lon, lat, match, others };
}

export const goToMatch = (match, others) => goTo(placeOf(match, others), ZOOM_FOR[match.precision]);
