"""The form in which every index is given: arrays under their public names."""

from dataclasses import dataclass, field
from typing import Any

from numpy.typing import NDArray

Values = dict[str, NDArray[Any]]


@dataclass
class Indices:
    """Values with one entry a boring, a point or a layer. Outputs list them in the order of their adding."""

    borings: Values = field(default_factory=dict)
    points: Values = field(default_factory=dict)
    layers: Values = field(default_factory=dict)
    flow_pressures: Values = field(default_factory=dict)  # a table with rows of its own
    rests_on: list[str] = field(default_factory=list)  # the items of evidence.csv behind them

    def add(self, other: "Indices") -> None:
        self.borings |= other.borings
        self.points |= other.points
        self.layers |= other.layers
        self.flow_pressures |= other.flow_pressures
        self.rests_on += other.rests_on
