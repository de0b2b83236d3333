"""An elastic beam on nonlinear springs whose far ends move with the ground, by cubic finite elements.

    EI y'''' + P y'' = p(ug − y) + q

The elements are equal. Springs and loads are integrated over cells that also break wherever the ground
changes, so a thin layer needs no thin element.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.linalg import LinAlgError, solveh_banded

from liqmap.base.arrays import Floats, Ints
from liqmap.geotech.foundations.settings import PileSettings

_GAUSS_PLACES, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(3)
_MOST_ITERATIONS = 200
_TOLERANCE = 1e-7  # of the forces that act
_LEAST_TANGENT = 1e-4  # of the secant: it keeps the matrix solvable where every spring has yielded
_SOFTENS_FROM_M = 0.001


class NoEquilibrium(Exception):  # noqa: N818 (an outcome of the analysis, which the caller explains)
    """The ground cannot hold the pile, or the pile buckles."""


@dataclass(frozen=True)
class Support:
    """The ground at some depths, per metre of pile."""

    stiffness_kn_m2: Floats
    limit_kn_m: Floats
    moved_m: Floats
    load_kn_m: Floats
    softens: bool = False  # AIJ: the stiffness is that at 10 mm, and goes as 1/√y from 1 mm on

    def react(self, deflection_m: Floats) -> tuple[Floats, Floats, Floats]:
        """The force on the pile, and the springs' secant and tangent stiffness."""
        gap_m = self.moved_m - deflection_m
        size_m = np.maximum(np.abs(gap_m), 1e-12)
        secant = tangent = self.stiffness_kn_m2
        if self.softens:
            secant = secant * np.sqrt(0.01 / np.maximum(size_m, _SOFTENS_FROM_M))
            tangent = np.where(size_m > _SOFTENS_FROM_M, secant / 2, secant)
        yielded = secant * size_m > self.limit_kn_m
        secant = np.where(yielded, self.limit_kn_m / size_m, secant)
        return secant * gap_m + self.load_kn_m, secant, np.where(yielded, _LEAST_TANGENT * secant, tangent)


@dataclass(frozen=True)
class Bending:
    """From the head to the tip. M = EI y'', and the shear is dM/dz."""

    depth_m: Floats
    deflection_m: Floats
    moment_kn_m: Floats
    shear_kn: Floats
    element_m: float
    iterations: int


def bend(
    pile: PileSettings, support_at: Callable[[Floats], Support], breaks_m: Floats, elements: int
) -> Bending:
    """Above the head lies the footing, which is rigid. Raises NoEquilibrium."""
    nodes_m = np.linspace(pile.head_depth_m, pile.tip_depth_m, elements + 1)
    inner_m = breaks_m[(breaks_m > 0) & (breaks_m < pile.tip_depth_m)]
    above_m = np.linspace(0, pile.head_depth_m, 9)
    edges_m = np.unique(np.concatenate([above_m, nodes_m, inner_m]).round(9))
    half_m = np.diff(edges_m)[:, None] / 2
    at_m = (edges_m[:-1, None] + half_m * (1 + _GAUSS_PLACES)).ravel()
    beam = _Beam(pile, nodes_m, at_m, (half_m * _GAUSS_WEIGHTS).ravel(), support_at(at_m))
    state, iterations = beam.solve(float(support_at(nodes_m[-1:]).moved_m[0]))

    # Moment and shear come from statics, summed from the top: that is more exact than the curvature.
    force_kn = (beam.length_m * beam.support.react(beam.at_points(state))[0]).reshape(len(half_m), -1)
    pushed_kn = np.append(0, np.cumsum(force_kn.sum(axis=1)))
    turned_kn_m = np.append(0, np.cumsum((force_kn * at_m.reshape(force_kn.shape)).sum(axis=1)))
    freedoms, shapes, slopes = _shapes(nodes_m, edges_m)
    deflection_m, slope = ((values * state[freedoms]).sum(axis=1) for values in (shapes, slopes))
    holding_kn_m = beam.unbalanced(state)[1] if pile.head == "fixed" else 0
    moment_kn_m = (
        pile.head_moment_kn_m
        + holding_kn_m
        + pile.horizontal_load_kn * (edges_m - pile.head_depth_m)
        + (pushed_kn * edges_m - turned_kn_m)
        + pile.axial_load_kn * (state[0] - deflection_m)
    )
    shear_kn = pile.horizontal_load_kn + pushed_kn - pile.axial_load_kn * slope
    own = edges_m >= pile.head_depth_m - 1e-9
    return Bending(
        edges_m[own], deflection_m[own], moment_kn_m[own], shear_kn[own], pile.length_m / elements, iterations
    )


def _shapes(nodes_m: Floats, depth_m: Floats) -> tuple[Ints, Floats, Floats]:
    """For each depth its element's four freedoms (y and y' at each end), and their share in y and in y'."""
    h = nodes_m[1] - nodes_m[0]
    element = np.clip(((depth_m - nodes_m[0]) / h).astype(np.int64), 0, len(nodes_m) - 2)
    x = (depth_m - nodes_m[element]) / h
    t = np.maximum(x, 0)  # above the head, the straight line of the head's own slope
    shapes = [1 - 3 * t**2 + 2 * t**3, h * (x - 2 * t**2 + t**3), 3 * t**2 - 2 * t**3, h * (t**3 - t**2)]
    slopes = [6 * (t**2 - t) / h, 1 - 4 * t + 3 * t**2, 6 * (t - t**2) / h, 3 * t**2 - 2 * t]
    return 2 * element[:, None] + np.arange(4), np.column_stack(shapes), np.column_stack(slopes)


class _Beam:
    """A state holds y and y' at each node in turn."""

    def __init__(
        self, pile: PileSettings, nodes_m: Floats, at_m: Floats, length_m: Floats, support: Support
    ) -> None:
        self.pile, self.length_m, self.support = pile, length_m, support
        self.size, h = 2 * len(nodes_m), nodes_m[1] - nodes_m[0]
        self.freedoms, self.shapes, _ = _shapes(nodes_m, at_m)
        self.elements = 2 * np.arange(len(nodes_m) - 1)[:, None] + np.arange(4)
        bending = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]]) / h**3
        geometric = np.array([[36, 3, -36, 3], [3, 4, -3, -1], [-36, -3, 36, -3], [3, -1, -3, 4]]) / (30 * h)
        scale = np.array([1, h, 1, h])
        self.matrix = (pile.ei_kn_m2 * bending - pile.axial_load_kn * geometric) * np.outer(scale, scale)
        self.held = np.zeros(self.size, dtype=bool)
        self.held[[1, -2, -1]] = pile.head == "fixed", pile.tip != "free", pile.tip == "fixed"

    def at_points(self, state: Floats) -> Floats:
        return np.asarray((self.shapes * state[self.freedoms]).sum(axis=1))

    def unbalanced(self, state: Floats) -> Floats:
        """The forces on each freedom that the beam does not yet carry."""
        force_kn = self.length_m * self.support.react(self.at_points(state))[0]
        acting = np.bincount(self.freedoms.ravel(), (self.shapes * force_kn[:, None]).ravel(), self.size)
        acting[0] += self.pile.horizontal_load_kn
        acting[1] -= self.pile.head_moment_kn_m
        ends = state[self.elements]
        ends[:, ::2] -= ends[:, :1].copy()  # a shift bends nothing, and would cost digits
        return np.asarray(
            acting - np.bincount(self.elements.ravel(), (ends @ self.matrix).ravel(), self.size)
        )

    def solve(self, tip_moved_m: float) -> tuple[Floats, int]:
        """Newton's method, with each step cut where the energy stops falling."""
        state = np.tile([tip_moved_m, 0.0], self.size // 2)
        for iteration in range(_MOST_ITERATIONS):
            force_kn_m, secant, tangent = self.support.react(self.at_points(state))
            unbalanced = np.where(self.held, 0, self.unbalanced(state))
            acting_kn = np.abs(force_kn_m) @ self.length_m + abs(self.pile.horizontal_load_kn)
            rounding_kn = 8 * np.finfo(float).eps * abs(self.matrix[0, 0]) * np.abs(state).max()
            step = self._step(tangent, unbalanced)
            if np.abs(unbalanced).max() <= _TOLERANCE * acting_kn + rounding_kn:
                if step is None:  # in balance, but not stable
                    break
                return state, iteration
            step = self._step(secant, unbalanced) if step is None else step
            if step is None:
                break
            state = state + self._step_share(state, step) * step
            if not np.abs(state[::2] - tip_moved_m).max() < 10 * self.pile.length_m:
                break
        raise NoEquilibrium

    def _step(self, stiffness_kn_m2: Floats, unbalanced: Floats) -> Floats | None:
        """Newton's change of state, or None if the beam is not stable on these springs."""
        bands = np.zeros((4, self.size))
        for row, column in zip(*np.tril_indices(4), strict=True):
            springs = stiffness_kn_m2 * self.length_m * self.shapes[:, row] * self.shapes[:, column]
            bands[row - column] += np.bincount(self.freedoms[:, column], springs, self.size)
            bands[row - column, self.elements[:, column]] += self.matrix[row, column]
        for below in range(4):
            bands[below, self.held | np.roll(self.held, -below)] = below == 0
        try:
            return np.asarray(solveh_banded(bands, unbalanced, lower=True, check_finite=False))
        except LinAlgError:
            return None

    def _step_share(self, state: Floats, step: Floats) -> float:
        """How much of the step to take: by bisection on the work that the unbalanced forces do along it."""
        at_start, low, high, share = self.unbalanced(state) @ step, 0.0, 1.0, 1.0
        for _ in range(40):
            work = self.unbalanced(state + share * step) @ step
            if abs(work) <= 0.1 * at_start or (work > 0 and share == 1):
                break
            low, high = (share, high) if work > 0 else (low, share)
            share = (low + high) / 2
        return share
