"""The [grid] and [screening] tables of a project file."""

from pydantic import Field

from liqmap.base.settings import Table


class GridSettings(Table):
    cell_size_m: float = Field(default=50, ge=1, le=5000)
    crs: str | None = None


class ScreeningSettings(Table):
    site_radius_m: float = Field(default=50, gt=0, le=5000)
    old_fill_before: int = Field(default=1960, ge=1600, le=2200)
