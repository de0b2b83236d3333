// The town's own base map: water, buildings, roads and railways, drawn over the colours.

import { boundsOf, canvasLayer, TILE } from "./cells.js";

function linesIn(data, key) {
  return data.piece(key, async (response) => {
    const bytes = new Uint8Array(await response.arrayBuffer());
    const size = bytes.length / 4;
    const number = (at) =>
      bytes[at] | (bytes[size + at] << 8) | (bytes[2 * size + at] << 16) | (bytes[3 * size + at] << 24);
    const count = number(0);
    const total = (size - 1 - 2 * count) / 2;
    const [xs, ys] = [0, total].map((offset) => {
      let position = 0;
      return Int32Array.from({ length: total }, (_, at) => {
        const step = number(1 + 2 * count + offset + at);
        return (position += (step >>> 1) ^ -(step & 1));
      });
    });
    let end = 0;
    return Array.from({ length: count }, (_, at) => {
      const line = {
        kind: number(1 + at),
        xs,
        ys,
        start: end,
        end: (end += number(1 + count + at)),
        box: [Infinity, Infinity, 0, 0],
      };
      for (let i = line.start; i < line.end; i++) {
        line.box = [
          Math.min(line.box[0], xs[i]),
          Math.min(line.box[1], ys[i]),
          Math.max(line.box[2], xs[i]),
          Math.max(line.box[3], ys[i]),
        ];
      }
      return line;
    });
  });
}

// The keys of the pieces that a tile shows.
function piecesUnder(settings, { x, y, z }) {
  const { far, near, buildings } = settings.base.levels;
  const levels = z < near[0] ? { far } : z < buildings[0] ? { near } : { near, buildings };
  return Object.entries(levels).flatMap(([level, [, tileZoom]]) => {
    const scale = 2 ** (tileZoom - z);
    const span = (from) => Array.from({ length: Math.ceil(scale) }, (_, step) => Math.floor(from * scale) + step);
    return span(x)
      .flatMap((column) => span(y).map((row) => `${level}-${column}-${row}`))
      .filter((key) => key in settings.pieces);
  });
}

async function paintBase(map, data, canvas, coords) {
  const { settings } = data;
  const styles = settings.base.lines;
  const unit = 2 ** (settings.base.unitZoom - coords.z);
  const [left, top, margin] = [coords.x * TILE * unit, coords.y * TILE * unit, 10 * unit];
  const paths = styles.map(() => new Path2D());
  const lines = await Promise.all(piecesUnder(settings, coords).map((key) => linesIn(data, key)));
  for (const { kind, xs, ys, start, end, box } of lines.flat()) {
    const isNear =
      box[2] > left - margin &&
      box[0] < left + TILE * unit + margin &&
      box[3] > top - margin &&
      box[1] < top + TILE * unit + margin;
    if (!isNear || coords.z < styles[kind].from_zoom) continue;
    for (let i = start; i < end; i++)
      paths[kind][i === start ? "moveTo" : "lineTo"]((xs[i] - left) / unit, (ys[i] - top) / unit);
  }
  const sharpness = devicePixelRatio > 1 || !Number.isInteger(map.getZoom()) ? 2 : 1;
  const pen = Object.assign(canvas, { width: TILE * sharpness, height: TILE * sharpness }).getContext("2d");
  pen.scale(sharpness, sharpness);
  const narrowing = 2 ** ((coords.z - settings.base.fullWidthZoom) / 2);
  const stroke = (path, strokeStyle, lineWidth, dash = []) => {
    Object.assign(pen, {
      strokeStyle,
      lineWidth,
      lineJoin: "round",
      lineCap: dash.length ? "butt" : "round",
    }).setLineDash(dash);
    pen.stroke(path);
  };
  const widthOf = ({ width, edge, dashed }) =>
    width * (edge && !dashed ? narrowing : Math.min(Math.max(narrowing, 0.45), 1.5));
  const casing = (kind) =>
    stroke(paths[kind], styles[kind].edge, widthOf(styles[kind]) + Math.min(1.3 * narrowing + 0.4, 1.5));
  const roads = styles.flatMap((style, kind) => (style.edge && !style.area && !style.dashed ? [kind] : []));
  styles.forEach((style, kind) => {
    if (style.area) {
      if (style.colour) Object.assign(pen, { fillStyle: style.colour }).fill(paths[kind]);
      if (style.edge) stroke(paths[kind], style.edge, style.width);
      return;
    }
    // Every road's casing goes down before any road, so that junctions stay open.
    (kind === roads[0] ? roads : style.dashed ? [kind] : []).forEach(casing);
    stroke(paths[kind], style.colour, widthOf(style), style.dashed ? [7, 7] : []);
  });
}

export function baseLayer(map, data) {
  const paint = (canvas, coords) => paintBase(map, data, canvas, coords);
  return canvasLayer(paint, { bounds: boundsOf(data), zIndex: 3, className: "base" });
}

export function drawDistricts(map, { settings }) {
  const rings = settings.districts.flat().map((ring) => ring.map(([lon, lat]) => [lat, lon]));
  L.polyline(rings, {
    color: "#3d3550",
    weight: settings.districts.length < 30 ? 1.3 : 0.6,
    dashArray: "7 3 1 3",
    interactive: false,
  }).addTo(map);
}
