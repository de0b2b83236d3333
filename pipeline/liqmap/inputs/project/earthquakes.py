"""A scenario's shaking, from whichever key gives it. A reader's libraries load only if its file is named."""

import re
from dataclasses import replace

import numpy as np

from liqmap.base.findings import PROJECT_FILE, Finding
from liqmap.base.grid import Field, Grid
from liqmap.inputs.accelerograms import read_record
from liqmap.inputs.project.conditions import uniform_shaking
from liqmap.inputs.project.loading import Project
from liqmap.mapping.scenario import Scenario
from liqmap.mapping.screening.screen import Screening
from liqmap.mapping.shaking.attenuation import LEAST_AVS30_M_S, MOST_AVS30_M_S
from liqmap.mapping.shaking.from_fault import Avs30, from_fault
from liqmap.mapping.shaking.intensity import conversion_named
from liqmap.mapping.shaking.kinds import Shaking, from_field, from_record


def read_shaking(
    project: Project, scenario: Scenario, screening: Screening, of_borings: Avs30 | None
) -> Shaking:
    findings: list[Finding] = []
    padded = screening.grid.padded(project.file.surface.margin_m)
    if scenario.record:
        record = read_record(project.path(scenario.record), findings.append)
        shaking = from_record(record, scenario.pga_gal, project.file.response.analysis)
    elif scenario.shaking:
        shaking = _read_field(project, scenario, padded, findings)
    elif scenario.fault:
        avs30 = (
            of_borings if scenario.avs30 is None else _read_avs30(project, scenario.avs30, padded, findings)
        )
        assert avs30 is not None
        conversion = conversion_named(scenario.intensity_conversion, project.catalog)
        shaking = from_fault(
            scenario.fault,
            avs30,
            conversion,
            screening.grid,
            screening.land,
            PROJECT_FILE,
            scenario.name,
            scenario.acceleration == "direct",
        )
    else:
        shaking = uniform_shaking(scenario, project.catalog)
    return replace(shaking, findings=(*findings, *shaking.findings))


def _read_avs30(project: Project, given: float | str, grid: Grid, findings: list[Finding]) -> Avs30:
    if not isinstance(given, str):
        return Avs30(Field(grid, np.full(grid.shape, given, dtype=np.float32)), "number", f"{given:g}")
    from liqmap.inputs.layers.fields import read_avs30_m_s

    path = project.path(given)
    values = read_avs30_m_s(path, grid, (LEAST_AVS30_M_S, MOST_AVS30_M_S), findings.append)
    return Avs30(Field(grid, values), "file", path.name)


def _read_field(project: Project, scenario: Scenario, grid: Grid, findings: list[Finding]) -> Shaking:
    from liqmap.inputs.layers.fields import holds_mesh_table, read_shaking_cells

    path, column = project.path(str(scenario.shaking)), scenario.shaking_column
    quantity = scenario.shaking_quantity
    if quantity is None:  # J-SHIS's tables hold intensity, and a raster holds acceleration
        is_acceleration = re.search("(?i)pga|gal|加速度", column or "")
        is_intensity = re.search("(?i)(^|_)si$|intensity|震度", column or "") or holds_mesh_table(path)
        quantity = "intensity" if is_intensity and not is_acceleration else "pga_gal"
    conversion = conversion_named(scenario.intensity_conversion, project.catalog)
    given = Field(grid, read_shaking_cells(path, grid, quantity, column, findings.append))
    return from_field(given, path.name, conversion if quantity == "intensity" else None)
