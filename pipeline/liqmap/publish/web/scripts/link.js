// The address bar keeps the view, the layer and the chosen place. A browser sends none of it to a server.

import { settings, state } from "./page.js";

const STORED = `liqmap ${location.pathname}`;

export function keepLink() {
  const { map, scenario, layer, place, tongue } = state;
  const { lat, lng } = map.getCenter();
  const kept = { view: `${map.getZoom()}_${lat.toFixed(5)}_${lng.toFixed(5)}`, scenario: scenario.name, layer };
  if (tongue !== settings.tongue) kept.lang = tongue;
  if (place) kept.at = `${place.lat.toFixed(6)}_${place.lon.toFixed(6)}`;
  if (place?.match) kept.name = place.match.name;
  history.replaceState(null, "", `#${new URLSearchParams(kept)}`);
  inSession((storage) => storage.setItem(STORED, location.hash));
}

// Called before the map moves to `next`, so that Back returns here. One tap after another adds no step.
export function keepForBack(next) {
  const { place } = state;
  const isSame = next?.lon === place?.lon && next?.lat === place?.lat;
  if (place && !isSame && (place.match || next?.match)) history.pushState(null, "", location.href);
}

// The learning pages lead back with "#back", since they do not know where the reader was.
export function linkToFollow() {
  const isBack = new URLSearchParams(location.hash.slice(1)).has("back");
  return new URLSearchParams(
    (isBack ? (inSession((storage) => storage.getItem(STORED)) ?? "") : location.hash).slice(1),
  );
}

function inSession(use) {
  try {
    return use(sessionStorage);
  } catch {
    return null; // a browser may forbid it, and then only the way back is lost
  }
}
