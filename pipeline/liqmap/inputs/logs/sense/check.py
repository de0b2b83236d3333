"""The one check of physical sense, between reading and calculation.

A doubtful value gives way to the cautious reading, or sets its log aside. Either way a finding names it.
"""

from dataclasses import dataclass

from liqmap.base.arrays import Bools
from liqmap.base.findings import Finding
from liqmap.geotech.logs import SCHEMA, Logs
from liqmap.inputs.logs.sense import blows, depths, layers, samples, stiffness, water
from liqmap.inputs.logs.sense.doubts import Doubts

# Each takes the logs as the one before left them.
_CHECKS = (
    depths.check_scale,
    depths.check_single_row,
    blows.check_penetration,
    blows.check_column_of_n,
    blows.check_firm_throughout,
    layers.check_rock,
    layers.check_age_of_fill,
    layers.check_age,
    layers.check_weights,
    layers.check_order_of_weights,
    layers.check_mean_n,
    depths.check_gaps,
    samples.check_samples,
    stiffness.check_strength,
    stiffness.check_velocities,
    water.check_corrections,
    water.check_against_hole_and_sea,
    water.check_deep_levels,
    blows.check_lone_high_n,
)


@dataclass(frozen=True)
class Checked:
    logs: Logs  # those that are kept
    kept: Bools
    findings: list[Finding]


def check_sense(logs: Logs) -> Checked:
    doubts = Doubts(logs)
    for check in _CHECKS:
        logs = check(logs, doubts)
    plain = Logs(**{name: getattr(logs, name)[list(columns)] for name, columns in SCHEMA.items()})
    kept = ~doubts.set_aside
    return Checked(plain if kept.all() else plain.take(kept), kept, doubts.findings)
