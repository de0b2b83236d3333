"""The inner loops on one core, each beside its peer."""

import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from lxml import etree
from measuring import best_time, command

from liqmap.geotech.ground.columns import GroundModel, build_columns
from liqmap.geotech.indices import crust, potential
from liqmap.geotech.indices.calculation import Surroundings, calculate
from liqmap.geotech.methods import METHODS
from liqmap.geotech.methods.conditions import Conditions
from liqmap.inputs.files.documents import find_files
from liqmap.inputs.logs.batches import read_batch
from liqmap.inputs.logs.log import Layer, Log, PenetrationTest, WaterReading, to_tables
from liqmap.inputs.logs.reader import ReadOptions


def reading(data: Path, work: Path) -> Iterator[str]:
    files = find_files([data / "fukui" / "borings"], as_typed=False)

    def bare() -> None:
        for file in files:
            content = file.path.read_bytes()
            try:
                text = content.decode("utf-8-sig")  # what most of these files hold, whatever they declare
            except UnicodeDecodeError:
                text = content.decode("cp932")
            etree.fromstring(text[text.find("?>") + 2 :])

    theirs, ours = (len(files) / best_time(work) for work in (bare, lambda: read_batch(files, ReadOptions())))
    yield f"{ours:,.0f} files/s; bare lxml {theirs:,.0f}; ratio {ours / theirs:.2f} (target 0.6)"


def calculation(data: Path, work: Path) -> Iterator[str]:
    from liquepy.trigger import boulanger_and_idriss_2014 as peer
    from liquepy.trigger import calc_lpi

    count, depth_m = 5000, np.arange(20) + 0.5
    n_values = np.random.default_rng(0).integers(1, 35, (count, 20)).astype(float)
    ground = GroundModel()
    layers, water = [Layer(3, "シルト質砂"), Layer(12, "砂"), Layer(20, "砂礫")], [WaterReading(1.2, "level")]
    logs = to_tables(
        (
            Log(
                str(row),
                "",
                "",
                "xml",
                layers=layers,
                water=water,
                tests=list(map(PenetrationTest, depth_m, n)),
            ).finish()
            for row, n in enumerate(n_values)
        ),
        ground.catalog,
    )
    columns, conditions = build_columns(logs, ground), Conditions(method="jra2017", pga_gal=350)

    def to_indices() -> None:
        result = METHODS[conditions.method].evaluate(columns, conditions, np.full(count, 350.0))
        fl = result.fl
        weights = potential.point_weights(columns, result.assessed, "slices", potential.DepthWeight())
        potential.normalised_pl(columns.total(weights * potential.severity(fl)), columns.known_depth_m)
        crust.crust_thickness_m(columns, fl <= 1)

    def by_liquepy() -> None:
        for n_value in n_values:
            total = peer.calc_sigma_v(depth_m, np.full(20, 18.0))
            effective = total - peer.calc_pore_pressure(depth_m, 1.2, 9.81)
            n1 = n_value * np.minimum(np.sqrt(100 / effective), 1.7)
            resistance = peer.calc_crr_m7p5_from_n1_60cs(n1) * peer.calc_k_sigma_w_n1_60cs(effective, n1)
            calc_lpi(resistance / peer.calc_csr(effective, total, 0.35, peer.calc_rd(depth_m, 7.5)), depth_m)

    def by_numpy() -> None:
        total, effective = 18 * depth_m, 18 * depth_m - 9.81 * np.maximum(depth_m - 1.2, 0)
        na = 170 * n_values / (effective + 70)
        strength = (
            0.0882 * np.sqrt(np.where(na < 14, 0.85 * na + 2.1, na) / 1.7)
            + 1.6e-6 * np.maximum(na - 14, 0) ** 4.5
        )
        fl = strength / ((1 - 0.015 * depth_m) * 0.35 * total / effective)
        np.maximum(1 - fl, 0) @ (10 - 0.5 * depth_m)

    def everything() -> None:
        calculate(build_columns(logs, ground), conditions, Surroundings())

    ours, theirs, bare, whole = (
        count / best_time(work) for work in (to_indices, by_liquepy, by_numpy, everything)
    )
    yield f"{ours:,.0f} borings/s; liquepy {theirs:,.0f}; bare NumPy {bare:,.0f}"
    yield f"{ours / theirs:.1f} times liquepy (target 40)"
    yield f"{whole:,.0f} borings/s from the logs to every index"


def kriging(data: Path, work: Path) -> Iterator[str]:
    ours, theirs = (
        command(sys.executable, Path(__file__).with_name("kriging_case.py"), who)
        for who in ("ours", "pykrige")
    )
    (our_s, our_sum), (their_s, their_sum) = (map(float, run.output.split()) for run in (ours, theirs))
    yield f"{our_s:.2f} s, {ours.peak_mb:.0f} MB; PyKrige {their_s:.2f} s, {theirs.peak_mb:.0f} MB"
    yield f"the results differ by {abs(our_sum / their_sum - 1):.0e}"
    memory = ours.peak_mb / theirs.peak_mb
    yield f"{their_s / our_s:.1f} times as fast (target 3.3) in {memory:.2f} of the memory (target 0.33)"
