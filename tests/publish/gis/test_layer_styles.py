"""In QGIS itself, which has a Python of its own."""

import json
import shutil
import subprocess
from pathlib import Path

import pytest

from liqmap.publish.legends import legend
from liqmap.publish.release.stored import StoredRelease

SYSTEM_PYTHON = Path("/usr/bin/python3")
OPEN_EACH_LAYER = """
import json, sys
from qgis.core import QgsApplication, QgsRasterLayer, QgsRenderContext, QgsVectorLayer

application = QgsApplication([], False)
application.initQgis()
folder, found = sys.argv[1], {}
for name in sys.argv[2:]:
    layer = QgsVectorLayer(f"{folder}/layers.gpkg|layername={name}", name, "ogr")
    renderer, context = layer.renderer().clone(), QgsRenderContext()
    renderer.startRender(context, layer.fields())
    colours = []
    for feature in layer.getFeatures():
        context.expressionContext().setFeature(feature)
        symbol = renderer.symbolForFeature(feature, context)
        colours.append(symbol and symbol.symbolLayer(0).color().name())
    renderer.stopRender(context)
    found[name] = {"colours": colours, "labels": [item.label() for item in renderer.legendSymbolItems()]}
raster = QgsRasterLayer(f"{folder}/tendency.tif", "tendency")
found["raster"] = [[one.value, one.color.name(), one.label] for one in raster.renderer().classes()]
print(json.dumps(found))
del layer, raster
application.exitQgis()
"""


def test_qgis_opens_each_layer_in_the_maps_own_colours(published, tmp_path):
    environment = {"QT_QPA_PLATFORM": "offscreen", "HOME": str(tmp_path), "LANG": "C.UTF-8"}
    has_qgis = (
        SYSTEM_PYTHON.exists()
        and not subprocess.run([SYSTEM_PYTHON, "-c", "import qgis"], env=environment).returncode
    )
    if not has_qgis:
        pytest.skip("needs QGIS: on Debian, apt-get install python3-qgis")
    folder = shutil.copytree(published.current, tmp_path / "release")
    fields = {
        "tendency": "class",
        "default/hazard": "class",
        "default/mesh": "class",
        "homes/borings": "pl_class",
    }
    names = [name.replace("/", "_") for name in (*fields, "default/drill_sites")]
    ran = subprocess.run(
        [SYSTEM_PYTHON, "-c", OPEN_EACH_LAYER, folder, *names], env=environment, capture_output=True
    )
    found = json.loads(ran.stdout)
    for name, field in fields.items():
        entries = legend("tendency" if name == "tendency" else "hazard", "en")
        colours, opened = {entry.value: entry.colour for entry in entries}, found[name.replace("/", "_")]
        assert opened["colours"] == [colours[value] for value in published.features(name)[field].fillna(6)]
        assert opened["labels"][0] == entries[0].label
    assert set(found["default_drill_sites"]["colours"]) == {"#3b2a82"}
    assert found["raster"] == [[entry.value, entry.colour, entry.label] for entry in legend("tendency", "en")]
    assert StoredRelease(folder).damaged_files() == []
