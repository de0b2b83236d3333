// A map's compressed pieces, and the cell at a place.

const NONE = 65535;

export class MapData {
  pieces = new Map();

  // `load` gives a promise of the piece with a key, still packed. `onTrouble` hears of one that did not come.
  constructor(settings, load, onTrouble = () => {}) {
    Object.assign(this, { settings, load, onTrouble });
  }

  piece(key, parse) {
    if (!this.pieces.has(key)) {
      const loaded = this.load(key).then(async (packed) => {
        const binary = atob(packed);
        const bytes = new Uint8Array(binary.length);
        for (let i = 0; i < binary.length; i++) bytes[i] = binary.charCodeAt(i);
        return parse(new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))));
      });
      // A blank map must not pass for a safe one. The piece is asked for again when it is next needed.
      loaded.catch(() => {
        this.onTrouble();
        this.pieces.delete(key);
      });
      this.pieces.set(key, loaded);
    }
    return this.pieces.get(key);
  }

  json(key) {
    return this.piece(key, (response) => response.json());
  }

  // One raster's cells in a block, as a function of row and column. With no block, those of the overview.
  async rasterIn(name, blockRow, blockColumn) {
    const { group, place } = this.settings.rasters[name];
    const { rows, columns, block } = this.settings.grid;
    const isOverview = blockRow === undefined;
    const [top, left, stride] = isOverview
      ? [0, 0, this.settings.grid.stride]
      : [blockRow * block, blockColumn * block, 1];
    const [height, width] = [rows - top, columns - left].map((size) =>
      isOverview ? Math.ceil(size / stride) : Math.min(block, size),
    );
    const key = isOverview ? `${group}-overview` : `${group}-${blockRow}-${blockColumn}`;
    const bytes = await this.piece(key, async (response) => new Uint8Array(await response.arrayBuffer()));
    const high = bytes.length / 2;
    return (row, column) => {
      const at = (place * height + Math.floor((row - top) / stride)) * width + Math.floor((column - left) / stride);
      return bytes[at] | (bytes[high + at] << 8);
    };
  }

  // The numbers, row by row, of the cells at some longitudes along one parallel; -1 outside the grid.
  cellsAlong(lat, lons, cells) {
    const {
      bounds: [west, south, east, north],
      steps,
    } = this.settings.lattice;
    const { rows, columns } = this.settings.grid;
    const y = ((lat - south) / (north - south)) * steps;
    if (!(y >= 0 && y < steps)) return cells.fill(-1);
    const first = Math.floor(y) * (steps + 1);
    const along = (at) =>
      at.slice(first, first + steps + 1).map((value, i) => value + (y % 1) * (at[first + steps + 1 + i] - value));
    const rowAt = along(this.settings.lattice.row);
    const columnAt = along(this.settings.lattice.column);
    for (let i = 0; i < lons.length; i++) {
      const x = ((lons[i] - west) / (east - west)) * steps;
      cells[i] = -1;
      if (!(x >= 0 && x < steps)) continue;
      const left = x | 0;
      const row = rowAt[left] + (x - left) * (rowAt[left + 1] - rowAt[left]);
      const column = columnAt[left] + (x - left) * (columnAt[left + 1] - columnAt[left]);
      if (row >= 0 && row < rows && column >= 0 && column < columns) cells[i] = (row | 0) * columns + (column | 0);
    }
    return cells;
  }

  cellAt(lon, lat) {
    return this.cellsAlong(lat, [lon], [-1])[0];
  }

  // The value of each raster at a place, by name; null outside the grid.
  async valuesAt(lon, lat, names = Object.keys(this.settings.rasters)) {
    const cell = this.cellAt(lon, lat);
    if (cell < 0) return null;
    const { columns, block } = this.settings.grid;
    const [row, column] = [Math.floor(cell / columns), cell % columns];
    const values = names.map(async (name) => {
      const value = (await this.rasterIn(name, Math.floor(row / block), Math.floor(column / block)))(row, column);
      return [name, value === NONE ? null : value / this.settings.rasters[name].scale];
    });
    return Object.fromEntries(await Promise.all(values));
  }
}
