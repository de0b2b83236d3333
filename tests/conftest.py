import gc
import os
import shutil
from contextlib import contextmanager
from pathlib import Path

import pytest

from liqmap.cli import main
from liqmap.publish import products
from processes import Ran, run_process
from small_town import HOSTILE, Town, box, lon_lat, write_features

ON_PAPER = ("ON_PAPER", "OF_EACH_SCENARIO")
EVERY_PRODUCT = {name: getattr(products, name) for name in ("OF_THE_RELEASE", *ON_PAPER)}
# As the command sets them for itself. Without them the tests take far longer.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
gc.set_threshold(100_000)


@pytest.fixture(scope="session")
def real_data():
    folder = os.environ.get("LIQMAP_TEST_DATA")
    if not folder:
        pytest.skip("needs the real data: set LIQMAP_TEST_DATA to its folder")
    return Path(folder)


@pytest.fixture
def cli(capsys, monkeypatch):
    """Runs the command line in this process, in English."""
    monkeypatch.setenv("LIQMAP_LANG", "en")

    def run(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as ended:
            main([str(argument) for argument in arguments])
        return Ran(ended.value.code, *capsys.readouterr())

    return run


class Install:
    """A copy of liqmap that a test may change, as an upgrade would. It runs as a process of its own."""

    def __init__(self, folder):
        checkout = Path(__file__).parents[1]
        self.package = shutil.copytree(checkout / "pipeline" / "liqmap", folder / "pipeline" / "liqmap")
        self.tables = shutil.copytree(checkout / "data_catalog", folder / "data_catalog")

    def upgrade(self):
        (self.package / "base" / "version.py").write_text('__version__ = "9.0.0"\nFORMAT_VERSION = 1\n')

    def __call__(self, *arguments):
        return run_process("-m", "liqmap", *arguments, PYTHONPATH=str(self.package.parent))


@pytest.fixture
def other_install(tmp_path):
    return Install(tmp_path / "install")


@contextmanager
def making_all_but(*names):
    """Overrides what is left out already, since any module may be the first to ask for a shared project."""
    with pytest.MonkeyPatch.context() as patch:
        for name, every in EVERY_PRODUCT.items():
            patch.setattr(products, name, () if name in names else every)
        yield


@pytest.fixture
def without_paper(monkeypatch):
    """Releases leave out the PDFs, which are slow."""
    for name in ON_PAPER:
        monkeypatch.setattr(products, name, ())


@pytest.fixture
def without_web_map(monkeypatch):
    others = tuple(product for product in products.OF_THE_RELEASE if product is not products._web_map)
    monkeypatch.setattr(products, "OF_THE_RELEASE", others)


@pytest.fixture(scope="module")
def without_pages():
    """Releases hold only their rasters, tables and sheets, for all the tests of a module."""
    with making_all_but(*EVERY_PRODUCT):
        yield


@pytest.fixture
def town(tmp_path, without_paper):
    """A project that has not been run."""
    return Town.build(tmp_path / "town")


@pytest.fixture(scope="session")
def mapped_once(tmp_path_factory):
    with making_all_but(*ON_PAPER):
        town = Town.build(tmp_path_factory.mktemp("mapped") / "town")
        town.run()
    return town


@pytest.fixture
def mapped(mapped_once, tmp_path, without_paper):
    """The same project as `town`, after its first run."""
    return mapped_once.copied(tmp_path / "town")


@pytest.fixture(scope="session")
def published(tmp_path_factory):
    """Two releases of a project that uses every kind of output. Tests must not change it."""
    town = Town.build(tmp_path_factory.mktemp("published") / "町")
    districts = [({"name": HOSTILE}, box(0, 0, 4000, 3000)), ({"name": "East"}, box(4000, 0, 14_500, 3000))]
    write_features(town.folder / "districts.geojson", districts)
    wall = {"type": "LineString", "coordinates": [lon_lat(1500, 500), lon_lat(9000, 500)]}
    write_features(town.folder / "walls.geojson", [({"wall_height_m": 6}, wall)])
    town.configure(
        sources=town.write_places() + 'boundary = "districts.geojson"\nwaterfront = "walls.geojson"',
        tables="[publish]\npublic_edition = true\ncontact = ['Disaster office', '000-0000']",
        scenario=f"""pga_gal = 300
maps = ["settlement_cm", "h1_m", "pga_pl5_gal"]
magnitude = 6.5
epicentre = {list(lon_lat(-20_000, 1500))}
[[scenario]]
name = "homes"
method = "housing"
maps = ["rank", "dcy_cm"]""",
    )
    town.add("valley", 500, 1500, n_value=2)
    town.add(HOSTILE, 2000, 2000, water_m=None, depth_m=8, file="hostile")
    with making_all_but():
        town.run()
        town.add("newcomer", 6500, 1500, n_value=1)
        town.run()
    return town
