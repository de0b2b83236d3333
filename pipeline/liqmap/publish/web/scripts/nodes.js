// The page is built from nodes and never from HTML text, so a name from any layer stays text.

export const METRES_A_DEGREE = 111000;

export const byId = (id) => document.getElementById(id);
export const filled = (template, details) => template.replace(/\{(\w+)\}/g, (_, name) => details[name]);
export const decimals = (value, digits = 1) => (value === null ? "–" : value.toFixed(digits));
export const lengthText = (metres) =>
  metres < 995 ? `${Math.max(Math.round(metres / 10) * 10, 10)} m` : `${(metres / 1000).toFixed(1)} km`;
export const metresBetween = ([lon, lat], other) =>
  METRES_A_DEGREE * Math.hypot((lon - other[0]) * Math.cos((lat * Math.PI) / 180), lat - other[1]);

export function element(tag, children = [], properties = {}) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...[children].flat(Infinity).filter((child) => child || child === 0));
  return node;
}

export function shape(tag, attributes, children = []) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...[children].flat());
  return node;
}

export function swatch({ colour, hatched }) {
  const node = element("span", [], { className: hatched ? "swatch hatched" : "swatch" });
  node.style.backgroundColor = colour;
  return node;
}

// `base` is the style of the base map.
export function symbolOf(kind, base) {
  const { outline, colour, inner } = base.symbols[base.labels[kind].symbol];
  const paths = [
    { d: outline, fill: colour, stroke: "#fff", "stroke-width": 2.4, "paint-order": "stroke" },
    { d: inner, fill: "#fff" },
  ];
  return shape(
    "svg",
    { width: 18, height: 18, viewBox: "-9 -9 18 18", "aria-hidden": true },
    paths.map((path) => shape("path", path)),
  );
}

export const factTable = (rows) =>
  element(
    "table",
    rows.map(([name, value]) => element("tr", [element("th", name), element("td", value)])),
  );

export const note = (message) => message && element("p", message, { className: "note" });
export const hint = (message) => element("p", message, { className: "hint" });
