"""What the terminal needs to tell of a place, besides `Release.query`."""

from liqmap.mapping.indices.definitions import INDICES
from liqmap.mapping.places.search import WIDE_BLOCK_M
from liqmap.publish.release.query import AddressError

__all__ = ["INDICES", "WIDE_BLOCK_M", "AddressError"]
