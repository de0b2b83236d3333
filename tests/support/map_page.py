"""Moving about the web map."""

import io
from contextlib import contextmanager

import numpy as np
from PIL import Image

from liqmap.publish.legends import channels, legend, severe_entry
from small_town import lon_lat


@contextmanager
def visiting(browser):
    """Gives a function that opens a page. A console error, dialog or network request fails the test."""
    context, faults = browser.new_context(offline=True, viewport={"width": 1200, "height": 800}), []

    def opened(path, link=""):
        page = context.new_page()
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(error))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda request: request.url.startswith("http") and faults.append(request.url))
        page.goto(path.as_uri() + link)
        page.wait_for_selector("body[data-drawn][data-labelled]")
        return page

    yield opened
    context.close()
    assert not faults


def centre_on(page, east_m, north_m, zoom=16):
    """Gives the place's pixel."""
    lon, lat = lon_lat(east_m, north_m)
    page.evaluate(f"void liqmap.state.map.closePopup().setView([{lat}, {lon}], {zoom}, {{animate: false}})")
    page.wait_for_selector("body[data-drawn]")
    frame = page.locator(".folium-map").bounding_box()
    point = page.evaluate(f"liqmap.state.map.latLngToContainerPoint([{lat}, {lon}])")
    return frame["x"] + point["x"], frame["y"] + point["y"]


def search(page, typed):
    page.fill("#place", typed)
    page.press("#place", "Enter")
    page.wait_for_selector("#card[aria-busy=false]", state="attached")


def full_colours(page):
    """Among streets the colours fade, unless the reader sets them."""
    page.locator("#opacity").evaluate("slider => Object.assign(slider, {value: 100}).oninput()")


def colour_of(town, east_m, north_m):
    """That of its class. The small town's worst ground is severe for hundreds of metres around."""
    if town.at("default/pl", east_m, north_m) > 30:
        return channels(severe_entry("en").colour)
    hazard = town.at("default/hazard", east_m, north_m)
    return next(channels(entry.colour) for entry in legend("hazard", "en") if entry.value == hazard)


def pixels_at(page, x, y, size=1):
    """Red, green and blue of a square of the screen."""
    png = page.screenshot(clip={"x": int(x), "y": int(y), "width": size, "height": size})
    return np.asarray(Image.open(io.BytesIO(png)).convert("RGB"))
