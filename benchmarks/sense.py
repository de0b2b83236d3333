"""How many real logs the check of sense, and their neighbours in a map run, flag or set aside.

python benchmarks/sense.py DATA
"""

import sys
import tomllib
from collections import Counter
from pathlib import Path

import liqmap
from liqmap.api.reading import take_in
from liqmap.base.catalog import Catalog
from liqmap.inputs.project.layers import read_area_layers, read_grid_layers
from liqmap.inputs.project.loading import Project
from liqmap.inputs.project.schema import ProjectFile
from liqmap.mapping.hazard.model import PinnedModel
from liqmap.mapping.hazard.sited_borings import site_borings
from liqmap.mapping.hazard.study_area import screen_area
from liqmap.mapping.scenario import Scenario
from liqmap.runner.executor.executor import Executor

MESSAGES = Path(liqmap.__file__).parent / "base" / "messages" / "en" / "findings" / "sense.toml"
CODES = {*tomllib.loads(MESSAGES.read_text(encoding="utf-8")), "water_below_hole", "water_doubted"}


def main(data: Path) -> None:
    file = ProjectFile(sources={"landform": "landform.gpkg"}, scenario=[Scenario(method="jra2017")])
    for region in ("fukui", "nagahama"):
        project, catalog = Project(data / region, file), Catalog()
        folders = [path for name in ("borings", "deliveries") if (path := data / region / name).exists()]
        intake = take_in(folders, None, None, catalog, Executor())
        area = screen_area(read_area_layers(project), file.grid, file.screening, catalog)
        sited = site_borings(
            intake.logs, area, read_grid_layers(project, area.grid), file, catalog, PinnedModel()
        )
        found = [f for f in intake.findings + sited.findings if f.code in CODES and f.level != "info"]
        set_aside = {finding.boring for finding in found if finding.level == "error"}
        flagged, logs = len({finding.boring for finding in found}), len(intake.logs) + len(set_aside)
        print(f"{region}: {flagged} of {logs} flagged ({flagged / logs:.1%}); set aside: {sorted(set_aside)}")
        print("   ", dict(Counter(finding.code for finding in found).most_common()))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
