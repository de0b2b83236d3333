"""The settings that all the scenarios of a map share."""

from dataclasses import dataclass

from liqmap.geotech.ground.settings import GroundSettings
from liqmap.geotech.response.settings import ResponseSettings
from liqmap.mapping.screening.settings import GridSettings, ScreeningSettings
from liqmap.mapping.surface.settings import SurfaceSettings


@dataclass(frozen=True)
class MapSettings:
    grid: GridSettings
    screening: ScreeningSettings
    ground: GroundSettings
    surface: SurfaceSettings
    response: ResponseSettings
    has_elevation: bool
