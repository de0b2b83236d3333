"""The names on the map, the shelters and the index of the search, for the web map."""

from collections.abc import Iterator, Mapping

from liqmap.mapping.places.gazetteer import Block
from liqmap.mapping.places.town import Places
from liqmap.publish.map_labels import map_labels
from liqmap.publish.release.stored import StoredRelease
from liqmap.publish.web.pieces import Piece, bytes_piece, json_piece

TOWNS_A_PIECE = 50


def label_piece(release: StoredRelease) -> Piece:
    labels = map_labels(release)
    lon, lat = release.grid.unproject(labels[["easting", "northing"]].to_numpy(dtype=float)).round(5).T
    columns = (labels["kind"], labels["name"], lon, lat, labels["angle"].astype(int))
    return json_piece("labels", list(zip(*(column.tolist() for column in columns), strict=True)))


def search_pieces(places: Places) -> Iterator[Piece]:
    yield json_piece("shelters", places.refuges.round(6).to_dict("records"))
    yield json_piece("names", {key: places.about[key] for key in ("cities", "entries")})
    yield json_piece("reaches", [[town, *_bounds(own)] for town, own in places.gazetteer.blocks.items()])
    groups: dict[int, list[str]] = {}
    for town, blocks in places.blocks_as_json.items():
        groups.setdefault(town // TOWNS_A_PIECE, []).append(f'"{town}":{blocks}')
    for number, towns in groups.items():
        yield bytes_piece(f"blocks-{number}", f"{{{','.join(towns)}}}".encode())


def _bounds(blocks: Mapping[str, Block]) -> tuple[float, ...]:
    """Of a town's blocks, so that the page loads only those near a tap."""
    lons, lats = zip(*(point for _, points in blocks.values() for point in points), strict=True)
    return min(lons), min(lats), max(lons), max(lats)
