// The address bar keeps the view, the layer and the chosen place. A browser sends none of it to a server.

import { state } from "./page.js";

export function keepLink() {
  const { map, scenario, layer, place } = state;
  const { lat, lng } = map.getCenter();
  const kept = { view: `${map.getZoom()}_${lat.toFixed(5)}_${lng.toFixed(5)}`, scenario: scenario.name, layer };
  if (place) kept.at = `${place.lat.toFixed(6)}_${place.lon.toFixed(6)}`;
  if (place?.match) kept.name = place.match.name;
  history.replaceState(null, "", `#${new URLSearchParams(kept)}`);
}
