"""A change to any file that a layer's reader opens is noticed the next night."""

import zipfile

import numpy as np
import pytest
import rasterio.shutil

from liqmap import LiqmapError
from small_town import box, write_features

pytestmark = pytest.mark.usefixtures("without_pages")


def shaking(town, name, pga_gal):
    (town.folder / name).parent.mkdir(exist_ok=True)
    town.write_raster(name, lambda east_m: np.full(len(east_m), pga_gal))


def virtual(town, name, of):
    rasterio.shutil.copy(town.folder / of, town.folder / name, driver="VRT")


def assert_it_is_noticed(town, change):
    town.run()
    assert town.run().status == "unchanged"
    before = town.raster("default/hazard")
    change()
    assert town.run(force=True).status == "published"
    assert (town.raster("default/hazard") != before).any()


@pytest.mark.parametrize("tile", ["maps/tile.tif", "elsewhere/tile.tif"])
def test_a_tile_behind_a_virtual_raster_behind_another(town, tile):
    (town.folder / "maps").mkdir()
    shaking(town, tile, 60)
    virtual(town, "maps/inner.vrt", tile)
    text = (town.folder / "maps/inner.vrt").read_text()
    start, end = text.index("<SourceFilename"), text.index("</SourceFilename")
    (town.folder / "maps/pga.vrt").write_text(
        f'{text[:start]}<SourceFilename relativeToVRT="1">inner.vrt{text[end:]}'
    )
    town.configure(scenario='shaking = "maps/pga.vrt"')
    assert_it_is_noticed(town, lambda: shaking(town, tile, 450))
    assert str(town.folder) not in "".join(town.json("manifest.json")["layers"])


def test_a_tile_in_a_zip_behind_a_virtual_raster(town):
    def zipped(pga_gal):
        shaking(town, "tile.tif", pga_gal)
        with zipfile.ZipFile(town.folder / f"{pga_gal}.zip", "w") as archive:
            archive.write(town.folder / "tile.tif", f"tile{pga_gal}.tif")

    zipped(60)
    source = f"/vsizip/{(town.folder / '60.zip').as_posix()}/tile60.tif"
    rasterio.shutil.copy(source, town.folder / "pga.vrt", driver="VRT")
    town.configure(scenario='shaking = "pga.vrt"')
    town.run()
    assert "60.zip" in town.json("manifest.json")["layers"]


def test_the_header_of_a_raster_in_two_files(town):
    shaking(town, "pga.tif", 300)
    rasterio.shutil.copy(town.folder / "pga.tif", town.folder / "pga.bil", driver="EHdr")
    town.configure(scenario='shaking = "pga.bil"')
    header = town.folder / "pga.hdr"
    assert_it_is_noticed(town, lambda: header.write_text(header.read_text().replace("15050", "19050")))


def test_the_file_behind_a_virtual_vector_layer(town):
    (town.folder / "landform.vrt").write_text(
        '<OGRVRTDataSource><OGRVRTLayer name="landform">'
        '<SrcDataSource relativeToVRT="1">landform.geojson</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>'
    )
    project = town.folder / "liqmap.toml"
    project.write_text(project.read_text().replace("landform.geojson", "landform.vrt"))
    hills = [({"code": 10101}, box(0, 0, 14_500, 3000))]
    assert_it_is_noticed(town, lambda: write_features(town.folder / "landform.geojson", hills))


def test_a_file_added_under_a_linked_subfolder(town):
    for name in ("landform", "share"):
        (town.folder / name).mkdir()
    write_features(town.folder / "landform/west.geojson", [({"code": 10701}, box(0, 0, 3000, 3000))])
    write_features(town.folder / "landform/east.geojson", [({"code": 10701}, box(6000, 0, 7000, 3000))])
    try:
        (town.folder / "landform/more").symlink_to(town.folder / "share")
    except OSError:
        pytest.skip("needs symbolic links")
    project = town.folder / "liqmap.toml"
    project.write_text(project.read_text().replace("landform.geojson", "landform"))
    middle = [({"code": 10701}, box(3000, 0, 6000, 3000))]
    assert_it_is_noticed(town, lambda: write_features(town.folder / "share/middle.geojson", middle))


def test_a_virtual_raster_whose_source_is_no_file_is_refused(town):
    shaking(town, "tile.tif", 300)
    virtual(town, "pga.vrt", "tile.tif")
    (town.folder / "tile.tif").unlink()
    town.configure(scenario='shaking = "pga.vrt"')
    with pytest.raises(LiqmapError, match=r"pga\.vrt takes its data from tile\.tif"):
        town.run()
