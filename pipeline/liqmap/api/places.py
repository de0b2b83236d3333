"""What the terminal needs to tell of a place, besides `Release.query`."""

from liqmap.geotech.indices.housing_rank import RANKS
from liqmap.mapping.places.search import WIDE_BLOCK_M
from liqmap.publish.release.query import AddressError

__all__ = ["RANKS", "WIDE_BLOCK_M", "AddressError"]
