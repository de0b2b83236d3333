"""Small made-up borings, taken through the ground stage and a method."""

import numpy as np

from liqmap.base.catalog import Catalog
from liqmap.geotech.ground.columns import GroundModel, build_columns
from liqmap.geotech.indices.calculation import Surroundings, calculate
from liqmap.geotech.indices.lateral_flow import Waterfront
from liqmap.geotech.methods import METHODS
from liqmap.geotech.methods.conditions import Conditions
from liqmap.inputs.logs.log import Layer, Log, PenetrationTest, Sample, Velocity, WaterReading, to_tables


def boring(*parts, **named_parts):
    return to_tables([log_of(*parts, **named_parts)], Catalog())


def log_of(layers, tests=(), water=1.0, samples=None, velocities=()):
    """Layers as (bottom, name), tests as (depth, N), water as a depth or (depth, kind)s, samples by depth."""
    readings = [(water, "level")] if isinstance(water, int | float) else water
    return Log(
        "B-1",
        "B-1",
        "made-up.csv",
        "table",
        layers=[layer if isinstance(layer, Layer) else Layer(*layer) for layer in layers],
        tests=[PenetrationTest(*test) for test in tests],
        samples=[Sample(depth_m, depth_m, **values) for depth_m, values in (samples or {}).items()],
        water=[WaterReading(*reading) for reading in readings],
        velocities=[Velocity(*span) for span in velocities],
    ).finish()


def round_layer(bottom_m, name="砂", old=False):
    """20 kN/m³, and 10 under water."""
    return Layer(bottom_m, name, old, 20, 10)


def hand_site(n_value=10, name="砂", old=False, **sample):
    """One test at 8 m under a water table at 2 m: σ = 160 kPa, σ′ = 100 kPa and 1 − 0.015 z = 0.88."""
    return boring([round_layer(10, name, old)], [(8, n_value)], 2, {8: sample})


def uniform_sand(n_value, depth_m=20, water=0):
    return boring([(depth_m, "砂")], [(z + 0.5, n_value) for z in range(depth_m)], water)


def columns_of(logs, **model):
    return build_columns(logs, GroundModel(**model))


def calculated(logs, method, *, around=None, catalog=None, **keys):
    conditions = Conditions(method=method, **keys)
    columns = columns_of(
        logs, catalog=catalog or Catalog(), soil_table=METHODS[method].soil_table(conditions)
    )
    return calculate(columns, conditions, around or Surroundings())


def of_boring(calculation):
    return {name: values[0] for name, values in calculation.indices.borings.items()}


def at_first_point(calculation):
    result = calculation.triggering
    named = {"fl": result.fl, "r": result.resistance, "l": result.load, "reason": result.reason}
    return {name: values[0] for name, values in {**result.steps, **named}.items()}


def behind_wall(distance_m, height_m, water_depth_m=np.nan, gravity=False):
    values = (np.array([value], dtype=float) for value in (distance_m, height_m, water_depth_m))
    return Surroundings(waterfront=Waterfront(*values, np.array([gravity])))


def jump_at(function, joint):
    """How far a formula's two branches lie apart at their joint."""
    below, above = function(np.array([joint - 1e-9, joint + 1e-9]))
    return abs(above - below)
