// What a scenario adds to the map: drill sites, the limit of liquefaction, the fault, and changed logs.

import { element } from "./nodes.js";
import { settings, state, text } from "./page.js";

export function scenarioMarks(showDrillSites) {
  const { drillSites, farthest, faultTrace } = state.scenario;
  const marks = [];
  for (const { rank, lon, lat } of showDrillSites ? drillSites : []) {
    const icon = L.divIcon({ className: "drill", html: element("span", rank), iconSize: [26, 26] });
    marks.push(L.marker([lat, lon], { icon, bubblingMouseEvents: true, keyboard: false }));
  }
  if (farthest) {
    const line = { color: "#3b2a82", weight: 2, dashArray: "8 6", interactive: false };
    const ring = farthest.ring.map(([lon, lat]) => [lat, lon]);
    marks.push(L.polyline(ring, { ...line, color: "#fff", weight: 5 }), L.polyline(ring, line));
  }
  if (faultTrace && ["intensity", "pga_gal"].includes(state.layer)) {
    const trace = faultTrace.map(([lon, lat]) => [lat, lon]);
    marks.push(
      L.polyline(trace, { color: "#fff", weight: 7 }),
      L.polyline(trace, { color: "#1d2630", weight: 3 }).bindTooltip(element("span", text.fault_trace)),
    );
  }
  for (const [lon, lat, change, id] of state.layer === "change" ? settings.changedLogs : []) {
    const ring = L.circleMarker([lat, lon], { radius: 9, color: "#1d2630", weight: 2.5, fillOpacity: 0 });
    marks.push(ring.bindTooltip(element("span", `${text.changed_logs[change]}: ${id}`)));
  }
  return marks;
}
