// A boring's soil column, with its N values and FL beside it.

import { shape } from "./nodes.js";
import { settings, text } from "./page.js";

const SOIL_COLOURS = {
  gravel: "#e6b877",
  sand: "#f6e7a1",
  silt: "#c4dfc9",
  clay: "#b4cde6",
  organic: "#c9b3a3",
  rock: "#c8c8cc",
  unknown: "#fff",
};
const PLOT = { top: 26, width: 86, height: 180, line: "#4d5966" };

export function profile(log) {
  const endM = Math.min(Math.max(Math.ceil(log.layers.at(-1).bottom_m), 5), 22);
  const y = (depthM) => PLOT.top + (Math.min(depthM, endM) / endM) * PLOT.height;
  const nTitle = log.kind === "spt" ? "N" : text.converted_n;
  const parts = [
    ...soilColumn(log.layers, y, endM),
    ...stepPlot(log, y, endM, {
      left: 110,
      title: nTitle,
      key: "n_value",
      most: 50,
      from: "stands_from_m",
      to: "stands_to_m",
    }),
    ...stepPlot(log, y, endM, {
      left: 208,
      title: "FL",
      key: "fl",
      most: 2,
      from: "slice_top_m",
      to: "slice_bottom_m",
    }),
  ];
  if (log.water_table_m !== null && log.water_table_m < endM) {
    const level = y(log.water_table_m);
    parts.push(shape("path", { d: `M20 ${level}H296M101 ${level - 6}h8l-4 6z`, stroke: "#2b7fd0", fill: "#2b7fd0" }));
  }
  return shape("svg", { viewBox: "0 0 300 212", "aria-hidden": true }, parts);
}

function soilColumn(layers, y, endM) {
  const parts = [shape("text", { x: 4, y: 16 }, "m")];
  for (const { top_m: top, bottom_m: bottom, soil, name } of layers.filter((layer) => layer.top_m < endM)) {
    const box = { x: 20, y: y(top), width: 80, height: y(bottom) - y(top) };
    const pen = { fill: SOIL_COLOURS[soil], stroke: PLOT.line, "stroke-width": 0.5 };
    parts.push(shape("rect", { ...box, ...pen }, shape("title", {}, name)));
    parts.push(shape("path", { d: `M100 ${y(bottom)}H296`, stroke: "#dde2e7" }));
    const label = name.length <= 7 ? name : settings.soils[soil];
    if (box.height >= 10) parts.push(shape("text", { x: 23, y: box.y + box.height / 2 + 3.5 }, label));
  }
  for (let depth = 0; depth <= endM; depth += 5)
    parts.push(shape("text", { x: 17, y: y(depth) + 3, "text-anchor": "end" }, depth));
  return parts;
}

// Each test's `key` holds between the depths that `from` and `to` name. Assumed values are dashed.
function stepPlot({ layers, tests }, y, endM, { left, title, key, most, from, to }) {
  const x = (value) => left + Math.min(value / most, 1) * PLOT.width;
  const parts = [];
  let above = null;
  for (const test of tests.filter((one) => one[key] !== null && one[from] < Math.min(one[to], endM))) {
    const [top, bottom, at] = [y(test[from]), y(test[to]), x(test[key])];
    if (key === "fl" && test.fl < 1)
      parts.push(shape("path", { d: `M${at} ${top}H${x(1)}V${bottom}H${at}`, fill: "#f3b9c1" }));
    const isJoined = above?.[to] === test[from] && !layers.some((layer) => layer.bottom_m === test[from]);
    const d = `M${isJoined ? x(above[key]) : at} ${top}H${at}V${bottom}`;
    const pen = test.origin === "test" ? { stroke: "#1f4f82" } : { stroke: "#a87b00", "stroke-dasharray": "3 2" };
    parts.push(shape("path", { d, fill: "none", "stroke-width": 1.6, ...pen }));
    above = test;
  }
  const frame = { x: left, y: PLOT.top, width: PLOT.width, height: PLOT.height };
  parts.push(shape("rect", { ...frame, fill: "none", stroke: PLOT.line, "stroke-width": 0.7 }));
  parts.push(shape("text", { x: x(most / 2), y: 10, "text-anchor": "middle", "font-weight": 700 }, title));
  for (const tick of [0, most / 2, most])
    parts.push(shape("text", { x: x(tick), y: 22, "text-anchor": "middle" }, tick));
  const limit = { d: `M${x(1)} ${PLOT.top}v${PLOT.height}`, stroke: "#a31530", "stroke-dasharray": "3 3" };
  return key === "fl" ? [...parts, shape("path", limit)] : parts;
}
