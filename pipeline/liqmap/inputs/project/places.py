"""Reads the base map, the addresses and the shelters that a project file names."""

import pandas as pd

from liqmap.base.findings import Finding
from liqmap.base.grid import Grid
from liqmap.inputs.project.loading import Project
from liqmap.mapping.places.town import PlaceLayers

_BASEMAP = ["kind", "name", "kana", "publisher", "shape"]
_ADDRESSES = [
    *("prefecture", "city", "town", "koaza", "block", "kana", "romaji", "city_kana", "postcode"),
    *("whole", "publisher", "lon", "lat"),
]
_SHELTERS = ["name", "kana", "address", "city", "kind", "is_assumed", "publisher", "lon", "lat"]
# Such layers are published in the world datum, and often in several formats at once.
_NOT_WORTH_A_FINDING = ("layer_datum_assumed", "layer_repeated")


def read_place_layers(project: Project, grid: Grid) -> PlaceLayers:
    sources, within, findings = project.file.sources, grid.bounds_in_degrees, list[Finding]()
    basemap, addresses, shelters = (
        [pd.DataFrame(columns=c, dtype=object)] for c in (_BASEMAP, _ADDRESSES, _SHELTERS)
    )
    municipalities, publishers = list[str](), list[str]()
    if sources.boundary or sources.basemap or sources.addresses or sources.shelters:
        from liqmap.inputs.places.addresses import read_addresses
        from liqmap.inputs.places.basemap import read_basemap
        from liqmap.inputs.places.municipalities import read_municipalities
        from liqmap.inputs.places.shelters import read_shelters

        report = findings.append
        basemap += [
            read_basemap(project.path(text), within, project.catalog, report) for text in sources.basemap
        ]
        addresses += [read_addresses(project.path(text), within, report) for text in sources.addresses]
        shelters += [read_shelters(project.path(text), within, report) for text in sources.shelters]
        if sources.boundary:
            municipalities, publishers = read_municipalities(project.path(sources.boundary), within)
    tables = [pd.concat(frames[1:] or frames, ignore_index=True) for frames in (basemap, addresses, shelters)]
    publishers += [publisher for table in tables for publisher in table["publisher"].unique() if publisher]
    return PlaceLayers(
        tables[0],
        tables[1],
        tables[2],
        municipalities,
        list(dict.fromkeys(publishers)),
        worth_telling(findings),
    )


def worth_telling(findings: list[Finding]) -> list[Finding]:
    return [finding for finding in findings if finding.code not in _NOT_WORTH_A_FINDING]
