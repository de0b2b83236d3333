import re
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

import liqmap

NOTEBOOKS = sorted((Path(__file__).parents[1] / "notebooks").glob("*.ipynb"))
each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Shared, so that the town is mapped once."""
    return tmp_path_factory.mktemp("notebooks")


@each_notebook
def test_a_notebook_stores_no_output_and_uses_only_public_names(path):
    cells = [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
    code = "\n".join(cell.source for cell in cells)
    assert not any(cell.outputs or cell.execution_count for cell in cells)
    assert "from liqmap" not in code
    assert set(re.findall(r"\bliqmap\.(\w+)", code)) <= set(liqmap.__all__)


@each_notebook
def test_a_notebook_runs_and_draws_its_figure(path, folder, monkeypatch):
    monkeypatch.delenv("MPLBACKEND", raising=False)
    notebook = nbformat.read(path, 4)
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": str(folder)}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("image/png" in output.get("data", {}) for output in outputs)
