"""Japan's standard mesh (JIS X 0410): 80 km, 10 km and 1 km cells, and the halves of those down to 125 m.

Statistics also come on cells of 5 km, 2 km and 100 m.
"""

import re

import numpy as np
from numpy.typing import NDArray

from liqmap.base.arrays import Bools, Floats, Ints

# Of a first-order cell, 1° by 40′: its parts each way at each further digit, or pair of digits.
_PARTS = {4: 1, 6: 8, 8: 80, 9: 160, 10: 320, 11: 640}
_FIRST_ORDER_DEGREES, _FIRST_LON = np.array([1, 2 / 3]), 100
DIGITS = tuple(_PARTS)
_IN_JAPAN = re.compile(r"[3-6]\d[2-5]\d[0-7]{2}([1-4]|[02468]{2}5|\d\d(\d\d|[1-4]{0,3}))")


def are_codes(texts: NDArray[np.str_]) -> Bools:
    """Whether each is the code of a cell of 5 km or less, in Japan."""
    return np.array([bool(_IN_JAPAN.fullmatch(text)) for text in texts], dtype=bool)


def codes_of_250_m(steps: Ints) -> NDArray[np.str_]:
    """`steps` are rows of the 250 m cells east of Greenwich and north of the equator."""
    east, north = steps.T
    code = north // 320 * 100 + east // 320 - _FIRST_LON
    code = code * 100 + north // 40 % 8 * 10 + east // 40 % 8
    code = code * 100 + north // 4 % 10 * 10 + east // 4 % 10
    for size in (2, 1):
        code = code * 10 + 1 + north // size % 2 * 2 + east // size % 2
    return np.asarray(code.astype(str))


def bounds_of(codes: Ints) -> Floats:
    """Rows of west, south, east and north, in degrees.

    Ten digits are of 250 m, unless some code ends in digits that only a 100 m cell has.
    """
    length = np.char.str_len(codes.astype(str))
    digits = (codes * 10 ** (DIGITS[-1] - length))[:, None] // 10 ** np.arange(DIGITS[-1] - 1, -1, -1) % 10
    is_5_km, is_2_km = length == 7, (length == 9) & (digits[:, 8] == 5)
    is_100_m = (length == 10) & ((digits[length == 10, 8:10] - 1) // 4 != 0).any()
    corner = np.column_stack([digits[:, 2:4] @ [10, 1] + _FIRST_LON, digits[:, :2] @ [10, 1]]).astype(float)
    corner += digits[:, [5, 4]] / _PARTS[6] + digits[:, [7, 6]] / _PARTS[8] * ~is_5_km[:, None]
    corner += digits[:, [9, 8]] / (10 * _PARTS[8]) * is_100_m[:, None]
    halvings = [(7, 2 * _PARTS[6], is_5_km), *((n, _PARTS[n], ~is_2_km & ~is_100_m) for n in DIGITS[3:])]
    for count, parts, applies in halvings:
        quarter = np.maximum(digits[:, count - 1] - 1, 0) * applies
        corner += np.column_stack([quarter % 2, quarter // 2]) / parts
    usual = np.array(list(_PARTS.values()))[np.searchsorted(DIGITS, length)]
    size = 1 / np.select([is_5_km, is_2_km, is_100_m], [2 * _PARTS[6], _PARTS[8] / 2, 10 * _PARTS[8]], usual)
    return np.asarray(np.hstack([corner, corner + size[:, None]]) * np.tile(_FIRST_ORDER_DEGREES, 2))
