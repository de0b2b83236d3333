"""Names for the array types that the stages pass to each other."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Codes = NDArray[np.uint8]
Texts = NDArray[np.object_]
Shapes = NDArray[np.object_]  # of shapely geometries
