"""A stand-in for GSI's tile server on 127.0.0.1, with the small town on it."""

import gzip
import io
import json
import math
import threading
from contextlib import contextmanager
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import shapely
from PIL import Image

from small_town import LANDFORM, box, lon_lat

NO_HEIGHT = (128, 0, 0)
ROAD = {"type": "LineString", "coordinates": [lon_lat(1200, 1400), lon_lat(2800, 1500)]}
VECTORS = {
    "experimental_landformclassification1/14": [({"code": str(code)}, box(*at)) for code, at in LANDFORM],
    "experimental_landformclassification2/14": [({"code": "11008"}, box(2000, 1000, 2500, 1500))],
    "experimental_landformclassification1/13": [
        ({"code": "51"}, box(-9000, -9000, 9000, 9000)),
        ({"code": "11"}, box(-9000, 9000, 9000, 15_000)),
    ],
    "experimental_rdcl/16": [({"rdCtg": "国道", "ftCode": "2701", "rID": "x"}, ROAD)],
    "experimental_anno/15": [
        ({"ftCode": "210", "knj": "大手"}, {"type": "Point", "coordinates": lon_lat(2000, 1200)})
    ],
}


def tile_box(zoom, column, row):
    def latitude(edge):
        return math.degrees(math.atan(math.sinh(math.pi * (1 - 2 * edge / 2**zoom))))

    west, east = (edge / 2**zoom * 360 - 180 for edge in (column, column + 1))
    return shapely.box(west, latitude(row + 1), east, latitude(row))


def png(west_colour, east_colour):
    image, stream = Image.new("RGB", (256, 256), east_colour), io.BytesIO()
    image.paste(west_colour, (0, 0, 128, 256))
    image.save(stream, "PNG")
    return stream.getvalue()


@cache
def tile_at(path):
    """The laser survey has 10.23 m in the west half of each tile. The 10 m model has -0.01 m."""
    name, zoom, column, row = path.removeprefix("/xyz/").partition(".")[0].split("/")
    if name in ("dem5a_png", "dem_png"):
        return png((0, 3, 255), NO_HEIGHT) if name == "dem5a_png" else png((255, 255, 255), (255, 255, 255))
    edges = tile_box(int(zoom), int(column), int(row))
    features = [
        {"type": "Feature", "properties": properties, "geometry": shapely.geometry.mapping(part)}
        for properties, shape in VECTORS.get(f"{name}/{zoom}", [])
        if not (part := shapely.geometry.shape(shape).intersection(edges)).is_empty
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}).encode() if features else None


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        tile = tile_at(self.path)
        status, headers, body = self.server.fault(self.path) or (200 if tile else 404, {}, tile or b"")
        if body == tile and "gzip" in self.headers["Accept-Encoding"] and self.path.endswith("json"):
            headers, body = {"Content-Encoding": "gzip"}, gzip.compress(body)
        self.send_response(status)
        for name, value in ({"Content-Length": len(body)} | headers).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@contextmanager
def serving(monkeypatch):
    """liqmap asks this server alone. Its `fault(path)` may give a status, headers and a body instead."""
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked, server.fault = [], lambda path: None
        monkeypatch.setenv("LIQMAP_TILE_SERVER", f"http://127.0.0.1:{server.server_port}/xyz")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
