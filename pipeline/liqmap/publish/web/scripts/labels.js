// Symbols and names, set anew for each view so that none covers another.

import { element, symbolOf } from "./nodes.js";

const SYMBOL_PIXELS = 17;
const SAME_NAME_PIXELS = 260;
const ruler = document.createElement("canvas").getContext("2d");
const symbolBox = ({ at }) => [at.x, at.y, SYMBOL_PIXELS, SYMBOL_PIXELS];

// Keeps track of the room that is left in the view. A box is its middle, its width and its height, in pixels.
class LabelSetter {
  taken = [];
  named = new Map(); // where each name stands
  nodes = new Map(); // of each label that found room
  fontFamily = getComputedStyle(document.body).fontFamily;

  constructor(size, base) {
    Object.assign(this, { size, base });
  }

  isFree([x, y, width, height]) {
    const isInView = x > width / 2 && y > height / 2 && x + width / 2 < this.size.x && y + height / 2 < this.size.y;
    const isClearOf = (other) =>
      Math.abs(x - other[0]) > (width + other[2]) / 2 || Math.abs(y - other[1]) > (height + other[3]) / 2;
    return isInView && this.taken.every(isClearOf);
  }

  add(label, box, node) {
    this.taken.push(box);
    this.nodes.set(label, [...(this.nodes.get(label) ?? []), node]);
  }

  // This and `setName` give whether there was room.
  setSymbol(label) {
    if (!this.isFree(symbolBox(label))) return false;
    this.add(label, symbolBox(label), symbolOf(label.kind, this.base));
    return true;
  }

  setName(label) {
    const { kind, name, angle, at } = label;
    const style = this.base.labels[kind];
    const twins = this.named.get(name) ?? [];
    if (!style.symbol && twins.some((other) => at.distanceTo(other) < SAME_NAME_PIXELS)) return false;
    const font = (ruler.font = `${style.bold ? 700 : 500} ${style.size + 1}px ${this.fontFamily}`);
    const [length, height] = [ruler.measureText(name).width + 5, style.size + 5];
    const [cos, sin] = [Math.cos, Math.sin].map((ratio) => Math.abs(ratio((angle * Math.PI) / 180)));
    const [across, up] = [length * cos + height * sin, length * sin + height * cos];
    const [aside, above] = [across, up].map((extent) => (extent + SYMBOL_PIXELS) / 2 + 0.5);
    const shifts = (style.symbol ? [aside, -aside] : [0]).map((x) => [x, 0]).concat([[0, -above]], [[0, above]]);
    const boxAt = ([x, y]) => [at.x + x, at.y + y, across, up];
    const shift = shifts.find((one) => this.isFree(boxAt(one)));
    if (!shift) return false;
    const node = element("span", name);
    const transform = `translate(-50%, -50%) translate(${shift[0]}px, ${shift[1]}px) rotate(${-angle}deg)`;
    Object.assign(node.style, { font, lineHeight: 1, color: style.colour, transform });
    this.named.set(name, [...twins, at]);
    this.add(label, boxAt(shift), node);
    return true;
  }
}

export class Labels {
  constructor(map, data) {
    Object.assign(map.createPane("labels"), { ariaHidden: true }).style.zIndex = 450;
    Object.assign(this, { map, data, base: data.settings.base, layer: L.layerGroup().addTo(map) });
    map.on("zoomstart", () => this.layer.clearLayers());
  }

  inView(labels, zoom, kinds) {
    const view = this.map.getBounds();
    const isWanted = (kind) => {
      const style = this.base.labels[kind];
      return style.from_zoom <= zoom && zoom <= style.to_zoom && (!kinds || kinds.includes(kind));
    };
    return labels
      .filter(([kind, , lon, lat]) => isWanted(kind) && view.contains([lat, lon]))
      .map(([kind, name, lon, lat, angle]) => ({
        kind,
        name,
        angle,
        lon,
        lat,
        at: this.map.latLngToContainerPoint([lat, lon]),
      }));
  }

  // Leaves the `reserved` boxes free, and shows only the `kinds` if they are given. Gives the zoom level.
  async show(reserved = [], kinds = null) {
    const labels = await this.data.json("labels");
    const zoom = Math.round(this.map.getZoom());
    const setter = new LabelSetter(this.map.getSize(), this.base);
    setter.taken.push(...reserved);
    // Cities and the symbols of landmarks come first, so that no other name pushes out a shelter.
    const { landmarks } = this.base;
    const waiting = [];
    for (const label of this.inView(labels, zoom, kinds)) {
      if (label.kind === "city") setter.setName(label);
      else if (!landmarks.includes(label.kind) || setter.setSymbol(label)) waiting.push(label);
    }
    for (const label of waiting) {
      const style = this.base.labels[label.kind];
      if (zoom < style.name_from_zoom) continue;
      if (landmarks.includes(label.kind) || !style.symbol) setter.setName(label);
      else if (setter.isFree(symbolBox(label)) && setter.setName(label)) setter.setSymbol(label);
    }
    this.layer.clearLayers();
    for (const [{ kind, lon, lat }, nodes] of setter.nodes) {
      const html = element("div", nodes, { className: `label ${kind}` });
      const icon = L.divIcon({ html, className: "", iconSize: [0, 0] });
      L.marker([lat, lon], { icon, pane: "labels", interactive: false, keyboard: false }).addTo(this.layer);
    }
    return zoom;
  }
}
