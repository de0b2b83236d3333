"""PLATEAU's buildings (CityGML): each one's outline on the ground, and its structure where that is given."""

import re

import geopandas as gpd
import numpy as np
import shapely
from lxml import etree
from pyproj import CRS

from liqmap.base.errors import InputError
from liqmap.inputs.layers.datums import crs_named
from liqmap.inputs.layers.formats import is_whole_xml
from liqmap.inputs.layers.packages import LayerFile

# A city's package also holds its roads, terrain and floods, in files named like 53394611_tran_6697.
_OF_OTHER_THINGS = re.compile(r"\d+_(?!bldg)[a-z]+_\d{4,5}")
_OUTLINES = (
    "lod0FootPrint",
    "lod0RoofEdge",
    "GroundSurface",
    "lod1Solid",
    "lod2Solid",
    "RoofSurface",
)  # best first
# PLATEAU's code list of buildingStructureType. 611 is "not known".
_STRUCTURES = {
    "601": "木造",
    "602": "鉄骨鉄筋コンクリート造",
    "603": "鉄筋コンクリート造",
    "604": "鉄骨造",
    "605": "軽量鉄骨造",
    "606": "組積造",
    "610": "非木造",
    "611": "",
}


def read_buildings(file: LayerFile) -> gpd.GeoDataFrame | None:
    """With their `構造`. None if the file holds no buildings. It is streamed, a building at a time."""
    if _OF_OTHER_THINGS.match(file.stem):
        return None
    if not is_whole_xml(file):
        raise InputError("layer_cut_short", path=file.shown)
    shapes, structures = [], []
    with file.opened() as stream:
        tags = ("{*}cityObjectMember", "{*}surfaceDataMember")  # the second are textures
        try:
            for _, member in etree.iterparse(stream, tag=tags, resolve_entities=False, huge_tree=True):
                for building in member.iterfind("{*}Building"):
                    shapes.append(_outline(building))
                    code = (building.findtext(".//{*}buildingStructureType") or "").strip()
                    structures.append(_STRUCTURES.get(code, code))
                member.clear()
        except etree.XMLSyntaxError:
            raise InputError("unreadable_vector", path=file.shown) from None
    if not shapes:
        return None
    return gpd.GeoDataFrame({"構造": structures}, geometry=shapes, crs=_crs(file))


def _outline(building: etree._Element) -> shapely.Geometry | None:
    """Of a solid, the faces as seen from above. A courtyard is not cut out."""
    for tag in _OUTLINES:
        lists = building.iterfind(f".//{{*}}{tag}//{{*}}exterior/{{*}}LinearRing/{{*}}posList")
        # Northing or latitude comes first, and a height last.
        rings = [np.array((own.text or "").split(), dtype=float).reshape(-1, 3)[:, 1::-1] for own in lists]
        faces = [shapely.Polygon(ring) for ring in rings if len(ring) > 3]
        if faces := [face for face in faces if face.area > 0]:
            return faces[0] if len(faces) == 1 else shapely.union_all(shapely.make_valid(faces))
    return None


def _crs(file: LayerFile) -> CRS | None:
    stated = re.search(rb'srsName="[^"]*?(\d+)"', file.head(50_000))
    return crs_named(stated[1].decode()).to_2d() if stated else None
