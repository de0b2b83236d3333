import re
import subprocess
from pathlib import Path

import matplotlib.pyplot as plt
import nbformat
import pytest
from nbclient import NotebookClient

import liqmap

NOTEBOOKS = sorted((Path(__file__).parents[2] / "notebooks").glob("*.ipynb"))
IN_JUPYTER = NOTEBOOKS[0].with_name("one_boring_step_by_step.ipynb")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Shared, so that the town is mapped once."""
    return tmp_path_factory.mktemp("notebooks")


def code_cells(path):
    return [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_stores_no_output_and_uses_only_public_names(path):
    cells = code_cells(path)
    code = "\n".join(cell.source for cell in cells)
    assert not any(cell.outputs or cell.execution_count for cell in cells)
    assert "from liqmap" not in code
    assert set(re.findall(r"\bliqmap\.(\w+)", code)) <= set(liqmap.__all__)


def test_a_notebook_runs_in_jupyter_and_draws_its_figure(folder, monkeypatch):
    monkeypatch.delenv("MPLBACKEND", raising=False)
    notebook = nbformat.read(IN_JUPYTER, 4)
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": str(folder)}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("image/png" in output.get("data", {}) for output in outputs)


@pytest.mark.parametrize(
    "path", [path for path in NOTEBOOKS if path != IN_JUPYTER], ids=lambda path: path.stem
)
def test_the_others_run_and_draw_theirs(path, folder, cli, monkeypatch, without_paper):
    """They and the command that they start run in this process, which has loaded the libraries already."""

    def run_here(command, **options):
        if list(command[1:3]) != ["-m", "liqmap"]:
            return run(command, **options)
        ran = cli(*command[3:], "--workers", 1)
        assert ran.code == 0, ran.err
        return ran

    run, shown, names = subprocess.run, [], {}
    plt.switch_backend("agg")
    monkeypatch.chdir(folder)
    monkeypatch.setattr("liqmap.api.demo.survey._BUILDING_SITES", 0)  # leaves the logs along the roads
    monkeypatch.setattr(subprocess, "run", run_here)
    monkeypatch.setattr(plt, "show", lambda: shown.append(plt.gcf().axes[0].has_data()))
    for cell in code_cells(path):
        exec(cell.source, names)
    plt.close("all")
    assert shown == [True]
