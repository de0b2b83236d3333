// The colours. Each screen pixel takes that of the cell under it, which warps the grid to Web Mercator.
// Which colour a cell has is decided beforehand, in shades.py.

export const TILE = 256;

const channelsOf = (colour) => [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
const pixelOf = ([red, green, blue]) => (0xff000000 | (blue << 16) | (green << 8) | red) >>> 0;

// The cell under each pixel of a tile, and whether a pixel is so large that the overview will do.
function cellsUnder(map, data, coords) {
  const { stride, cellSize } = data.settings.grid;
  const middle = (x, y) => map.unproject([coords.x * TILE + x + 0.5, coords.y * TILE + y + 0.5], coords.z);
  const lons = Array.from({ length: TILE }, (_, x) => middle(x, 0).lng);
  const cells = new Int32Array(TILE * TILE);
  for (let y = 0; y < TILE; y++) data.cellsAlong(middle(0, y).lat, lons, cells.subarray(y * TILE, (y + 1) * TILE));
  return { cells, coarse: stride > 1 && middle(0, 0).distanceTo(middle(1, 0)) > cellSize * stride };
}

// A paint's plain pixel, and that of its stripes.
function pixelsOf({ colour, hatched }, hatchColour) {
  if (!colour) return [0, 0];
  const [channels, hatch] = [colour, hatchColour].map(channelsOf);
  const stripe = hatched ? channels.map((channel, at) => (channel + 2 * hatch[at]) / 3) : channels;
  return [pixelOf(channels), pixelOf(stripe)];
}

async function paintCells(map, data, { raster, palette }, canvas, coords) {
  const { columns, block } = data.settings.grid;
  const { cells, coarse } = cellsUnder(map, data, coords);
  const across = Math.ceil(columns / block);
  const blocks = new Int32Array(cells.length);
  const readers = []; // sparse, by block
  for (let i = 0; i < cells.length; i++) {
    if (cells[i] < 0) continue;
    if (!coarse) blocks[i] = ((cells[i] / columns / block) | 0) * across + (((cells[i] % columns) / block) | 0);
    readers[blocks[i]] = true;
  }
  const load = (i) => (coarse ? data.rasterIn(raster) : data.rasterIn(raster, Math.floor(i / across), i % across));
  await Promise.all(readers.map(async (_, i) => (readers[i] = await load(i))));

  const styles = palette.map((paint) => pixelsOf(paint, data.settings.hatch));
  const image = new ImageData(TILE, TILE);
  const pixels = new Uint32Array(image.data.buffer);
  let style = null;
  for (let i = 0; i < cells.length; i++) {
    if (cells[i] < 0) continue;
    if (!style || cells[i] !== cells[i - 1])
      style = styles[readers[blocks[i]]((cells[i] / columns) | 0, cells[i] % columns)];
    const isStripe = (i + ((i / TILE) | 0)) % 8 === 0;
    pixels[i] = style[isStripe ? 1 : 0];
  }
  canvas.getContext("2d").putImageData(image, 0, 0);
}

export function boundsOf(data) {
  const [west, south, east, north] = data.settings.lattice.bounds;
  return L.latLngBounds([south, west], [north, east]);
}

// `drawn` gives the raster of shades that is to be drawn now, and its palette.
export function cellLayer(map, data, drawn) {
  const paint = (canvas, coords) => paintCells(map, data, drawn(), canvas, coords);
  return canvasLayer(paint, { bounds: boundsOf(data), zIndex: 2, className: "overlay" });
}

export function canvasLayer(paint, options) {
  const Layer = L.GridLayer.extend({
    createTile(coords, done) {
      const canvas = Object.assign(document.createElement("canvas"), { width: TILE, height: TILE });
      paint(canvas, coords).then(
        () => done(null, canvas),
        (error) => done(error, canvas),
      );
      return canvas;
    },
  });
  return new Layer(options);
}
