"""Rasters of classes as pictures inside a page."""

import base64
import io

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from liqmap.base.arrays import Codes
from liqmap.publish.legends import HATCH, channels, legend
from liqmap.publish.shades import palette


def class_colours(layer: str, otherwise: str = "#ffffff") -> NDArray[np.uint8]:
    """Red, green and blue for each of the 256 codes."""
    colours = np.full((256, 3), channels(otherwise), dtype=np.uint8)
    for entry in legend(layer, "en"):
        colours[int(entry.value)] = channels(entry.colour)
    return colours


def painted(layer: str, shades: Codes) -> Image.Image:
    """A pixel for each of the shades."""
    paints = palette(layer)
    pixels = np.array([channels(paint.colour or "#ffffff") for paint in paints], dtype=np.uint8)[shades]
    is_stripe = np.indices(shades.shape).sum(axis=0) % 10 == 0
    pixels[np.array([paint.hatched for paint in paints])[shades] & is_stripe] = channels(HATCH)
    return Image.fromarray(pixels)


def png_url(image: Image.Image) -> str:
    image.save(stream := io.BytesIO(), "PNG")
    return f"data:image/png;base64,{base64.b64encode(stream.getvalue()).decode()}"
