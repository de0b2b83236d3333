"""Layers that come as a table in CSV or Excel: shelters, addresses, mesh statistics and other points."""

import re
from collections.abc import Callable, Iterator
from functools import lru_cache

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from liqmap.base.arrays import Floats
from liqmap.base.findings import Finding, Report, SetAside
from liqmap.base.grid import JGD2011
from liqmap.base.typed_values import NAN, coordinate, degrees_or_nan, halves_of_position, tidy
from liqmap.inputs.files import limits, positions
from liqmap.inputs.files.spreadsheets import read_sheets
from liqmap.inputs.layers.datums import from_tokyo_datum
from liqmap.inputs.layers.packages import LayerFile, stopping_at
from liqmap.inputs.tables.columns import all_headed, as_text, plain, spellings, texts
from liqmap.inputs.tables.frames import Frame, read_frames
from liqmap.inputs.tables.layout import Kind

# A .txt file in a folder is mostly a read-me, so only some readers look for a table in one.
SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls")
DELIMITED = (".csv", ".tsv", ".txt")
CAPTIONS = "captions"  # among a frame's attrs: each caption, with the number of the first feature below it

_WKT, _PAIR = (
    "wkt geom(etry)?",
    "緯度.?経度 経度.?緯度 lat(itude)?.?(lon|lng)(g|gitude)? lon(gitude)?.?lat(itude)?",
)
_LON = "(rep)?lon(g(itude)?)? lng (?!.*緯度).*経度度? 東経"
_LAT = "(rep)?lat(itude)? (?!.*経度).*緯度度? 北緯"
_NORTHING, _EASTING = "x座標|座標x", "y座標|座標y"
_DATUM, _ZONE = "測地系 (geodetic)?datum", "(平面直角)?座標系(番号)? 系(番号)? zone"
_SYSTEM, _REMARKS = "座標(参照)?系 epsg(コード)? crs srid", "備考 摘要 注記 remarks? notes?"
_POSITION = " ".join((_WKT, _PAIR, _LON, _LAT, _NORTHING, _EASTING))
# Words that tell a second row of headings from a first row of data.
_USUAL_HEADINGS = (
    f"{_POSITION} {_DATUM} no\\.? 番号 (施設)?名称? 町名 地点 位置 座標 住所 所在地 種別 区分 備考 "
    "(地震|震災|洪水|津波|高潮|土砂(災害)?|"
    "風水害|内水(氾濫)?|火災)時? [男女]性? 合?計 総数 人口 世帯数? 日本人 外国人 "
    "name address type total (fe)?male"
)
_LONGEST_HEADING = 60


def is_table(file: LayerFile) -> bool:
    return file.suffix in SUFFIXES + DELIMITED


def matcher(pattern: str) -> Callable[[str], bool]:
    """Tells whether a cell is one of these headings. It is quick, since every cell of a sheet is asked."""
    whole = re.compile("|".join(f"(?:{one})" for one in pattern.split()))

    @lru_cache(maxsize=20_000)
    def is_one(cell: str) -> bool:
        return any(map(whole.fullmatch, spellings(cell)))

    return lambda cell: 0 < len(cell) <= _LONGEST_HEADING and not cell.isdigit() and is_one(cell)


_is_position, _is_wkt, _is_usual = map(matcher, (_POSITION, _WKT, _USUAL_HEADINGS))


def read_tables(file: LayerFile, is_key: Callable[[str], bool], report: Report) -> list[Frame]:
    """The tables of the visible sheets that have a heading which `is_key`."""

    def is_header(cells: list[str]) -> bool:
        # A row of data has numbers, and a lone word above a table is its title.
        if any(map(_is_number, cells)) or not any(map(is_key, cells)):
            return False
        return len(cells) - cells.count("") > 1 or _is_wkt(cells[0])

    kind = Kind(is_header, lambda cell: is_key(cell) or _is_usual(cell))
    with stopping_at(file.shown):
        sheets = read_sheets(file.load(limits.TABLE_BYTES))
        return [f for sheet in sheets for f in read_frames(sheet, kind, _is_position, file.label, report)]


def read_table_frames(file: LayerFile, report: Report) -> Iterator[tuple[str, gpd.GeoDataFrame]]:
    """Each table that has a column of WKT, or positions. It has a CRS if it states its datum."""
    for frame in read_tables(file, _is_position, report):
        table, crs = frame.cells, None
        if wkt := all_headed(table, _WKT):
            # A curve, which shapely refuses, is counted as a feature with no shape.
            straight = table[wkt[0]].mask(table[wkt[0]].str.contains("(?i)curve|circular|surface"), "")
            shapes = shapely.force_2d(shapely.from_wkt(straight.to_numpy(object), on_invalid="ignore"))
        elif found := positions_in(frame, file, report):
            shapes, crs = shapely.points(found[0]), JGD2011 if found[1] else None
        else:
            continue
        features = gpd.GeoDataFrame(table.drop(columns="geometry", errors="ignore"), geometry=shapes, crs=crs)
        features.attrs[CAPTIONS] = [
            *((int(table.index.searchsorted(n)) + 1, text) for n, text in frame.captions),
            *((len(table) + 1, text) for text in frame.notes),  # a note heads no feature
        ]
        yield frame.name or file.stem, features


def positions_in(frame: Frame, file: LayerFile, report: Report) -> tuple[Floats, bool] | None:
    """Rows of longitude and latitude in JGD2011, and whether the datum is stated. None with no such columns.

    A row that was typed the other way round stays so, unless it had to be converted.
    """
    table = frame.cells
    lon, lat, pair, north, east = (all_headed(table, p) for p in (_LON, _LAT, _PAIR, _NORTHING, _EASTING))
    used = [*lon[:1], *lat[:1]] if lon and lat else pair[:1] or [*north[:1], *east[:1]]
    remarks = [*used, *(text for _, text in frame.captions), *frame.notes]
    if lon and lat:
        points = np.column_stack([_degrees(table, column) for column in used])
    elif pair:
        points = np.array([list(map(degrees_or_nan, halves_of_position(text))) for text in table[pair[0]]])
    elif not (north and east):
        return None
    with stopping_at(file.shown):
        datums = _datums(table, remarks, file.label, report)
    is_tokyo = (datums == positions.TOKYO_DATUM).to_numpy()
    if (lon and lat) or pair:
        points = points.reshape(-1, 2)
        moved = is_tokyo & np.isfinite(points).all(axis=1)
        points[moved] = from_tokyo_datum(-np.sort(-points[moved]))  # in Japan the longitude is the larger
    elif (on_plane := _from_plane(table, used, remarks, datums)) is None:
        return None
    else:
        points = on_plane
    if is_tokyo.any():
        report(Finding(file.label, None, "info", "layer_tokyo_datum"))
    return points, bool(datums.notna().all())


def _is_number(cell: str) -> bool:
    return "." in cell and cell.replace(".", "", 1).isdigit()


def _degrees(table: pd.DataFrame, column: str) -> Floats:
    """Decimal degrees, however they were typed, also as three columns. NaN where a cell holds none."""
    place = list(table.columns).index(column)
    following = [plain(heading).strip(")")[-1:] for heading in table.columns[place + 1 : place + 3]]
    cells = table[column]
    if following == ["分", "秒"]:
        cells = cells + ":" + table.iloc[:, place + 1] + ":" + table.iloc[:, place + 2]
    numbers = pd.to_numeric(cells, errors="coerce").astype(float)
    is_packed = bool(positions.SEXAGESIMAL.search(plain(column)))
    is_plain = (numbers.abs() <= 180) & (not is_packed)  # 1361236.5 is degrees, minutes and seconds
    typed = cells[~is_plain].map(lambda text: degrees_or_nan(text, is_packed)).astype(float)
    return np.asarray(numbers.where(is_plain, typed))


def _datums(table: pd.DataFrame, remarks: list[str], label: str, report: Report) -> pd.Series:
    """Each row's, from its own cell, or else from the headings, the title or a note. NaN if none says."""
    of_all = next(filter(None, map(positions.datum_of_all, remarks)), None)
    if of_all is None and (doubtful := next(filter(positions.may_mean_tokyo, remarks), None)):
        report(Finding(label, None, "warning", "datum_in_note", {"text": doubtful[:60]}))
    stated = texts(table, _DATUM)
    known = {text: positions.datum_epsg(text) for text in stated.unique()}
    for row, text in stated[(stated != "") & stated.map(known).isna()].items():
        raise SetAside("unreadable_cell", row=row, heading=all_headed(table, _DATUM)[0], text=text[:40])
    datums = stated.map(known).astype(float)
    # These columns name a datum only now and then. A short number under 座標系 is a zone.
    for pattern, datum_in in ((_SYSTEM, positions.datum_epsg), (_REMARKS, positions.datum_of_all)):
        cells = texts(table, pattern)
        named = {text: datum_in(text) for text in cells.unique() if len(text.removesuffix(".0")) > 2}
        datums = datums.fillna(cells.map(named).astype(float))
    if (
        datums.nunique() == 1 and datums.count() == 1 < len(datums) and stated.iloc[0]
    ):  # typed once, at the top
        return datums.ffill()
    if of_all is None and datums.isna().any() and (datums == positions.TOKYO_DATUM).any():
        report(Finding(label, None, "warning", "datum_assumed"))
    return datums.fillna(of_all or NAN)


def _from_plane(
    table: pd.DataFrame, columns: list[str], remarks: list[str], datums: pd.Series
) -> Floats | None:
    """None where nothing states the zone."""

    def point(northing: str, easting: str, zone: int | None, datum: float) -> tuple[float, float]:
        try:
            metres = coordinate(northing, False), coordinate(easting, False)
        except ValueError:
            return NAN, NAN
        own = positions.TOKYO_DATUM if datum == positions.TOKYO_DATUM else None
        return positions.from_plane(*metres, zone, own) if zone else (NAN, NAN)

    of_all = positions.zone_in(tidy(" ".join(remarks)))
    zones = [positions.zone_in(text) or of_all for text in texts(table, _ZONE)]
    if not any(zones):
        return None
    return np.array(list(map(point, *(as_text(table[column]) for column in columns), zones, datums)))
