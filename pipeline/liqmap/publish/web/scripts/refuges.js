// The nearest shelters on the card, and the chosen one on the map.

import { byId, element, filled, hint, lengthText, metresBetween, symbolOf } from "./nodes.js";
import { data, legendEntry, plainLabel, settings, state, words } from "./page.js";

const KINDS = ["site", "shelter"]; // in the order in which they are needed
export const refugeLayer = L.layerGroup();

// The map's own labels leave out what does not fit, so the chosen one has a mark of its own.
function showWithHome({ lon, lat }, refuge) {
  const icon = L.divIcon({ html: symbolOf(refuge.kind, settings.base), className: "refuge-mark", iconSize: [30, 30] });
  const name = element("div", [element("strong", refuge.name), element("small", refuge.address)]);
  const isNorth = refuge.lat > lat; // its name stands on the side away from the home
  const tooltip = { permanent: true, direction: isNorth ? "top" : "bottom", offset: [0, isNorth ? -14 : 14] };
  const marker = L.marker([refuge.lat, refuge.lon], { icon, interactive: false, keyboard: false });
  marker.bindTooltip(name, { ...tooltip, className: "refuge-name", opacity: 1 }).addTo(refugeLayer.clearLayers());
  const { offsetWidth, offsetHeight } = marker.getTooltip().getElement();
  const [side, end] = [Math.min(offsetWidth / 2 + 8, 0.42 * state.map.getSize().x), offsetHeight + 28];
  state.map.fitBounds(L.latLngBounds([lat, lon], [refuge.lat, refuge.lon]), {
    paddingTopLeft: [side, isNorth ? end : 44],
    paddingBottomRight: [side, isNorth ? 24 : end],
    maxZoom: 17,
    animate: false,
  });
  byId("stage").scrollIntoView({ block: "nearest" });
}

async function refugeItem(place, refuge, hazardName) {
  const { lon, lat } = place;
  const bearing = Math.atan2((refuge.lon - lon) * Math.cos((lat * Math.PI) / 180), refuge.lat - lat);
  const direction = words.directions[(Math.round((4 * bearing) / Math.PI) + 8) % 8];
  const where = filled(words.shelter_at, { direction, distance: lengthText(refuge.metres) });
  const hazard = (await data.valuesAt(refuge.lon, refuge.lat, [hazardName]))?.[hazardName];
  const ground = legendEntry("hazard", hazard ?? null);
  const lines = [
    element("button", refuge.name, { className: "link", onclick: () => showWithHome(place, refuge) }),
    element("small", [where, refuge.address].filter(Boolean).join(" · ")),
    refuge.is_assumed && element("small", words.shelter_assumed),
    ground && element("small", filled(words.shelter_ground, { label: plainLabel(ground) })),
  ];
  return element("li", [symbolOf(refuge.kind, settings.base), element("div", lines)]);
}

export async function refugesNear(place, hazardName) {
  const withDistance = (one) => ({ ...one, metres: metresBetween([place.lon, place.lat], [one.lon, one.lat]) });
  const all = (await data.json("shelters")).map(withDistance).sort((a, b) => a.metres - b.metres);
  if (!all.length) return null;
  const ofKind = async (kind) => {
    const nearest = all.filter((one) => one.kind === kind).slice(0, settings.search.refugesShown);
    const items = await Promise.all(nearest.map((refuge) => refugeItem(place, refuge, hazardName)));
    const about = hint([element("strong", words.kinds[kind]), `: ${words.refuges[kind]}`]);
    return items.length ? [about, element("ul", items, { className: "refuges" })] : [];
  };
  return [await Promise.all(KINDS.map(ofKind)), hint(words.shelter_note)];
}
