"""Features written piece by piece as RFC 7946 GeoJSON."""

import json
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

import shapely

from liqmap.publish.release.features import Features


@contextmanager
def geojson_writer(path: Path, note: str = "") -> Iterator[Callable[[Features], None]]:
    with path.open("w", encoding="utf-8", newline="\n", errors="replace") as stream:
        described = f'"description":{json.dumps(note, ensure_ascii=False)},' if note else ""
        stream.write(f'{{"type":"FeatureCollection",{described}"features":[')
        separator = "\n"

        def write(features: Features) -> None:
            nonlocal separator
            rows = features.properties.to_json(orient="records", lines=True, force_ascii=False).split("\n")
            for geometry, properties in zip(shapely.to_geojson(features.shapes), rows, strict=False):
                stream.write(
                    f'{separator}{{"type":"Feature","properties":{properties},"geometry":{geometry}}}'
                )
                separator = ",\n"

        yield write
        stream.write("\n]}\n")


def write_geojson(path: Path, pieces: Iterable[Features]) -> None:
    with geojson_writer(path) as write:
        for features in pieces:
            write(features)
