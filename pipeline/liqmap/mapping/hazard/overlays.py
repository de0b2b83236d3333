"""What is drawn over a map's cells, in longitude and latitude."""

from pydantic import BaseModel

LonLat = tuple[float, float]


class DistrictOutline(BaseModel):
    """Simplified for drawing."""

    name: str
    code: str = ""
    rings: list[list[LonLat]]
    label_at: LonLat


class DrillSite(BaseModel):
    rank: int
    doubt: float  # the chance that the likeliest class is wrong
    gain: float  # as a share of the first site's
    lon: float
    lat: float


class FarthestLiquefaction(BaseModel):
    """The circle around an epicentre beyond which no liquefaction has been recorded."""

    epicentre: LonLat
    magnitude: float
    radius_km: float
    share_beyond: float  # of the land
    ring: list[LonLat]
