"""The project file that `init` writes."""

from liqmap.inputs.project.editing import set_keys
from liqmap.inputs.project.loading import load_project
from small_town import Town


def test_data_beside_a_project_move_with_it_and_data_farther_off_keep_their_path(cli, tmp_path):
    near, far = (Town.build(tmp_path / name, borings=0).folder for name in ("防災/資料", "建設/共有"))
    sources = "--borings", near / "logs", "--boundary", far / "landform.geojson"
    assert cli("init", tmp_path / "防災" / "町", *sources, "--name", 'A "町"').code == 0
    set_keys(tmp_path / "防災" / "町", {"sources.landform": "../資料/landform.geojson"})
    moved = (tmp_path / "防災").rename(tmp_path / "建設" / "移動")
    project = load_project(moved / "町")
    assert project.path(project.file.sources.borings[0]).samefile(moved / "資料" / "logs")
    assert project.layers["sources.boundary"].samefile(far / "landform.geojson") and project.name == 'A "町"'
