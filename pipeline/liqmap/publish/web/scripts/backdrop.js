// What lies with the colours on the page: the town's own lines and names, or GSI's tiles.

import { byId } from "./nodes.js";
import { settings, state } from "./page.js";

const [STREET_ZOOM, FADED_PERCENT] = [15, settings.streetPercent];
const hasOwnBaseMap = Object.keys(settings.pieces).some((key) => key.startsWith("near-"));

export async function showLabels() {
  const reserved = [[state.map.getSize().x - 27, 42, 36, 66]]; // the zoom buttons
  if (state.place) {
    const { x, y } = state.map.latLngToContainerPoint([state.place.lat, state.place.lon]);
    reserved.push([x, y - 18, 26, 38]); // the pin
  }
  // GSI's tiles have their own names, but no shelters.
  document.body.dataset.labelled = await state.labels.show(reserved, byId("base").value ? ["shelter", "site"] : null);
}

// Among streets the colours fade, until the reader sets their strength. Gives the function that applies it.
function fadeForStreets(map) {
  const slider = byId("opacity");
  let isSet = false;
  const fade = () => {
    if (!isSet) slider.value = byId("base").value || map.getZoom() >= STREET_ZOOM ? FADED_PERCENT : 100;
    document.body.style.setProperty("--strength", slider.value / 100);
    document.body.style.setProperty("--fading", 1 - Math.max(slider.value, FADED_PERCENT) / 100);
  };
  slider.oninput = () => {
    isSet = true;
    fade();
  };
  map.on("zoomend", fade);
  return fade;
}

// GSI's tiles tell its server where the reader looks, so they replace the town's own map only when chosen.
// With no map of its own, one tile is tried first: a closed network costs one failed request and no grey squares.
export function offerBaseMaps(map, baseMaps, own) {
  const fade = fadeForStreets(map);
  const choose = () => {
    for (const [style, layer] of Object.entries({ ...baseMaps, "": own })) {
      if (style === byId("base").value) layer.addTo(map);
      else layer.remove();
    }
    fade();
    showLabels();
  };
  byId("base").onchange = choose;
  choose();
  if (hasOwnBaseMap || !navigator.onLine) return;
  const probe = new Image();
  probe.onload = () => Object.assign(byId("base"), { value: "pale" }).onchange();
  probe.src = L.Util.template(baseMaps.pale._url, { z: 5, x: 28, y: 12 });
}
