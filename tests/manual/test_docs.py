"""The manual's commands and examples work as they are written."""

import re
import shlex
import shutil
from pathlib import Path
from typing import get_args

from pydantic import BaseModel

from liqmap.inputs.project.loading import load_project
from liqmap.inputs.project.schema import ProjectFile

ROOT = Path(__file__).parents[2]
PAGES = [*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md"), ROOT / "data_catalog" / "README.md"]


def test_the_tutorial_and_the_example_projects_run(cli, tmp_path, monkeypatch, without_paper):
    monkeypatch.setattr("liqmap.api.running.default_count", lambda: 1)
    monkeypatch.setattr("liqmap.api.demo.survey._BUILDING_SITES", 0)  # leaves the logs along the roads
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(
        r"```sh\n(.*?)```", (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8"), re.DOTALL
    )
    for line in "".join(blocks).splitlines():
        ran = cli(*shlex.split(line)[1:])
        assert ran.code == 0, (line, ran.err)
    assert len(list(Path("town/output/releases").iterdir())) == 1 and list(Path("sheets").glob("*.xlsx"))
    for example in (ROOT / "config").glob("*.toml"):
        shutil.copy(example, "demo/liqmap.toml")
        assert load_project(Path("demo")).file.scenario


def test_every_key_of_the_project_file_has_one_row_with_its_default():
    page = (ROOT / "docs" / "project-file.md").read_text(encoding="utf-8")
    documented = []
    for section in page.split("\n## ")[1:]:
        table = re.findall(r"\w+", section.partition("\n")[0])[-1]
        rows = re.findall(r"(?m)^\| `(\w+)` \| (.*?) \|", section)
        documented += [(table, key, default.strip("`")) for key, default in rows]
    fields = dict(fields_of("keys", ProjectFile))
    assert sorted((table, key) for table, key, _ in documented) == sorted(fields)
    for table, key, text in documented:
        field = fields[table, key]
        if field.is_required():
            assert text == "required", key
        elif isinstance(field.default, bool):
            assert text == str(field.default).lower(), key
        elif isinstance(field.default, int | float):
            assert float(text) == field.default, key
        elif isinstance(field.default, str) and field.default:
            assert text == field.default, key


def fields_of(table, kind):
    """Each key by its table and name. A table of single keys is no key itself."""
    if isinstance(kind, type) and issubclass(kind, BaseModel):
        for key, field in kind.model_fields.items():
            inner = dict(fields_of(key, field.annotation))
            if not (inner and table == "keys"):
                yield (table, key), field
            yield from inner.items()
    for inner in get_args(kind):
        yield from fields_of(table, inner)


def test_links_between_pages_lead_somewhere():
    for page in PAGES:
        for target in re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), (page.name, target)
