"""Bytes to text. Japanese files rarely hold the encoding that they declare, so the bytes decide."""

import codecs
import re

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_HALF_WIDTH_KANA = re.compile("[\uff61-\uff9f]")
UNREADABLE = "\ufffd"


def decode(data: bytes) -> str:
    """The text of a file in UTF-8, UTF-16, cp932 or EUC-JP. Bytes that fit none become `UNREADABLE`."""
    marked = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    if encoding := marked or _unmarked_utf16(data):
        return data.decode(encoding, "replace").lstrip("\ufeff")
    if (text := _strictly(data, "utf-8")) is not None:
        return text
    text, as_euc = _strictly(data, "cp932"), _strictly(data, "euc_jp")
    # EUC-JP often decodes as cp932 without an error, into a run of half-width kana.
    if as_euc and (text is None or _HALF_WIDTH_KANA.search(text)):
        return as_euc
    if text is not None:
        return text
    attempts = (data.decode(encoding, "replace") for encoding in ("utf-8", "cp932"))
    return min(attempts, key=lambda attempt: attempt.count(UNREADABLE))


def _strictly(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        return None


def _unmarked_utf16(data: bytes) -> str | None:
    """Digits and commas leave a zero in every other byte."""
    start = data[:2000]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) <= len(start) / 10 or min(even, odd) > max(even, odd) / 4:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"
