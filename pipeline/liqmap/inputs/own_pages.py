"""A town's own learning pages: a folder of texts, each with at most one picture of the same name."""

import io
import warnings
from dataclasses import dataclass
from math import prod
from pathlib import Path

from liqmap.base.decoding import decode
from liqmap.base.errors import InputError, UsageError
from liqmap.inputs.files import limits
from liqmap.inputs.files.documents import printable

_TEXTS, _PICTURES = (".txt", ".md"), (".png", ".jpg", ".jpeg")
_LITTER = (".", "~$", "thumbs.db", "desktop.ini")
_MOST_BYTES_A_CHARACTER = 4
_LONGEST_SIDE = 1600  # in pixels, of the picture that is kept


@dataclass
class OwnPage:
    text: str | None = None
    picture: bytes | None = None  # as JPEG, with none of the camera's notes such as its position
    aspect: float = 0  # the picture's height over its width


def read_own_pages(folder: Path, built_in: list[str]) -> dict[str, OwnPage]:
    """By the files' names in lower case. A picture alone is for one of the `built_in` pages."""
    if not folder.is_dir():
        raise UsageError("not_a_folder", path=folder)
    pages: dict[str, OwnPage] = {}
    paths = [path for path in sorted(folder.iterdir()) if not path.name.lower().startswith(_LITTER)]
    if len(paths) > limits.PAGE_FILES:
        raise InputError("too_many_files", path=folder, limit=limits.PAGE_FILES)
    for path in sorted(paths, key=lambda path: path.suffix.lower() not in _TEXTS):
        name, suffix = printable(path.stem).strip().lower(), path.suffix.lower()
        page = pages.setdefault(name, OwnPage())
        if suffix in _TEXTS and page.text is None and path.is_file():
            page.text = _text(path)
        elif suffix in _PICTURES and page.picture is None and (page.text or name in built_in):
            page.picture, page.aspect = _picture(path)
        else:
            raise InputError("learning_file", path=path)
    return pages


def _text(path: Path) -> str:
    with path.open("rb") as stream:
        text = decode(stream.read(_MOST_BYTES_A_CHARACTER * (limits.PAGE_CHARACTERS + 2)))
    if len(text) > limits.PAGE_CHARACTERS:
        raise InputError("learning_too_long", path=path, limit=limits.PAGE_CHARACTERS)
    return text


def _picture(path: Path) -> tuple[bytes, float]:
    from PIL import Image, ImageOps

    limit_mb = limits.PICTURE_BYTES // limits.MEGABYTE
    refusal = InputError("learning_picture", path=path, limit_mb=limit_mb, limit_pixels=limits.PICTURE_PIXELS)
    try:
        # Opening reads only the header. Pillow's warning of a huge picture would come before the refusal.
        with warnings.catch_warnings(action="ignore"), Image.open(path) as opened:
            if path.stat().st_size > limits.PICTURE_BYTES or prod(opened.size) > limits.PICTURE_PIXELS:
                raise refusal
            picture = ImageOps.exif_transpose(opened).convert("RGBA")
    except (OSError, ValueError, Image.DecompressionBombError):
        raise refusal from None
    picture.thumbnail((_LONGEST_SIDE, _LONGEST_SIDE))
    on_white = Image.alpha_composite(Image.new("RGBA", picture.size, "white"), picture).convert("RGB")
    on_white.save(saved := io.BytesIO(), "JPEG", quality=90)
    return saved.getvalue(), picture.height / picture.width
