// The borings: their marks, and the log that a click on one shows. The public edition has none.

import { TILE } from "./cells.js";
import { byId, decimals, element, factTable, lengthText, metresBetween, swatch } from "./nodes.js";
import { data, legendEntry, settings, state, text } from "./page.js";
import { profile } from "./profile.js";

const ON_LOW_LANDFORM = 10; // added to a boring's mark

export const boringIndex = () => data.json("borings");

export async function nearestBorings(lon, lat, count) {
  const index = await boringIndex();
  const found = [];
  index.lon.forEach((east, boring) => {
    const metres = metresBetween([lon, lat], [east / 1e6, index.lat[boring] / 1e6]);
    if (found.length < count || metres < found[count - 1].metres) {
      found.push({ boring, metres });
      found.sort((a, b) => a.metres - b.metres).splice(count);
    }
  });
  return found;
}

// One boring's log and results. Numbers travel in hundredths, with -1 for none.
async function boringLog(boring, scenario) {
  const index = await boringIndex();
  const group = index.starts.filter((start) => start <= boring).length - 1;
  const logs = await data.json(`logs-${group}`);
  const at = boring - index.starts[group];
  const plain = (value) => (typeof value !== "number" ? value : value < 0 ? null : value / 100);
  const row = (columns, place) =>
    Object.fromEntries(Object.entries(columns).map(([name, values]) => [name, plain(values[place])]));
  const rows = ({ starts, ...columns }) =>
    Array.from({ length: starts[at + 1] - starts[at] }, (_, i) => row(columns, starts[at] + i));
  const { tests, ...results } = logs.scenarios[scenario];
  return {
    ...row(results, at),
    id: logs.id[at],
    name: logs.name[at] || text.unnamed,
    kind: logs.kind[at],
    source: logs.source[at],
    landform: settings.landforms[logs.unit[at]].name,
    position: [index.lat[boring] / 1e6, index.lon[boring] / 1e6],
    mark: index.marks[scenario][boring],
    layers: rows(logs.layers),
    tests: rows(tests),
  };
}

// Soft ground on a hill is marked even when the borings are off, since the cell itself shows as screened out.
export const isShown = (mark) => state.allBorings || mark > ON_LOW_LANDFORM;

export async function paintBorings(canvas, coords) {
  const index = await boringIndex();
  const radius = Math.min(Math.max(coords.z - 9, 1.5), 6);
  const origin = L.point(coords.x * TILE, coords.y * TILE);
  const [from, to] = [-12, TILE + 12].map((edge) => state.map.unproject(origin.add([edge, edge]), coords.z));
  const [west, east, south, north] = [from.lng, to.lng, to.lat, from.lat].map((degrees) => degrees * 1e6);
  const pen = canvas.getContext("2d");
  const taken = new Set();
  index.marks[state.scenario.name].forEach((mark, i) => {
    if (!isShown(mark) || index.lon[i] < west || index.lon[i] > east || index.lat[i] < south || index.lat[i] > north)
      return;
    const { x, y } = state.map.project([index.lat[i] / 1e6, index.lon[i] / 1e6], coords.z).subtract(origin);
    const spot = (Math.round(x / radius) * 512 + Math.round(y / radius)) * 32 + mark;
    if (taken.has(spot)) return;
    taken.add(spot);
    pen.beginPath();
    if (mark > ON_LOW_LANDFORM)
      for (const [dx, dy] of [
        [0, -2],
        [1.8, 1.2],
        [-1.8, 1.2],
      ])
        pen.lineTo(x + dx * radius, y + dy * radius);
    else pen.arc(x, y, radius, 0, 2 * Math.PI);
    pen.closePath();
    Object.assign(pen, { strokeStyle: "#fff", lineWidth: radius / 2 + 0.5 }).stroke();
    Object.assign(pen, { fillStyle: legendEntry("hazard", mark % ON_LOW_LANDFORM).colour }).fill();
    Object.assign(pen, { strokeStyle: "#1d2630", lineWidth: 0.9 }).stroke();
  });
}

function openPopup(position, children) {
  const { x: width, y: height } = state.map.getSize();
  const size = Math.min(300, width - 96);
  const clearOfZoomButtons = [50, 5];
  L.popup({ minWidth: size, maxWidth: size, maxHeight: height - 80, autoPanPaddingBottomRight: clearOfZoomButtons })
    .setLatLng(position)
    .setContent(element("div", children))
    .openOn(state.map);
}

export async function nearbyList(lon, lat, scenario) {
  const found = settings.hasBorings ? await nearestBorings(lon, lat, 3) : [];
  const rows = found.map(async ({ boring, metres }) => {
    const log = await boringLog(boring, scenario.name);
    return [
      element("button", log.name, { className: "link", onclick: () => showBoring(boring) }),
      `PL ${decimals(log.pl)}${log.short ? ` (${text.short_mark})` : ""} · ${lengthText(metres)}`,
    ];
  });
  return rows.length ? [element("p", text.nearest, { className: "hint" }), factTable(await Promise.all(rows))] : [];
}

export async function showBoring(boring) {
  byId("stage").scrollIntoView({ block: "nearest" });
  const log = await boringLog(boring, state.scenario.name);
  const entry = legendEntry("hazard", log.mark % ON_LOW_LANDFORM);
  const water = `${decimals(log.water_table_m, 2)} m (${settings.waterOrigins[log.water_table_origin]})`;
  const facts = [
    ["PL / PL′", `${decimals(log.pl)} / ${decimals(log.pl_prime, 2)}`],
    [text.water_table, water],
    [text.landform, log.landform],
  ];
  const href = [state.scenario.name, ...log.sheet.split("/")].map(encodeURIComponent).join("/");
  openPopup(log.position, [
    element("h2", [swatch(entry), log.name], { id: "boring" }),
    log.mark > ON_LOW_LANDFORM ? element("p", text.on_low_landform, { className: "note" }) : null,
    log.short ? element("p", text.short, { className: "note" }) : null,
    factTable(facts),
    profile(log),
    element("p", log.sheet ? element("a", text.sheet, { href, target: "_blank" }) : text.sheet_by_command),
    element("p", `${log.id} · ${log.source}`, { className: "hint" }),
  ]);
}
