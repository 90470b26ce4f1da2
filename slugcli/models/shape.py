"""Steady-state shape factors, and the straight-line formula that uses them."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from slugcli.errors import AnalysisError
from slugcli.record import Array
from slugcli.well import Well


@dataclass(frozen=True, eq=False)
class CurveTable:
    """Curves A, B and C of Bouwer and Rice (1976), figure 3: rows of screen length over radius, A, B and C."""

    rows: Array

    @cached_property
    def spline(self) -> Callable[[float], Array]:
        from scipy.interpolate import Akima1DInterpolator

        return Akima1DInterpolator(self.rows[:, 0], self.rows[:, 1:])


@dataclass(frozen=True)
class Shape:
    """A shape factor, the values on the way to it, and any limit that was applied."""

    factor: float
    working: tuple[str, ...]
    values: tuple[tuple[str, float], ...] = ()
    notes: tuple[str, ...] = ()


def bouwer_rice_factor(table: CurveTable, radius: float, length: float, depth: float, gap: float) -> Shape:
    """ln(Re/rs) as in the listing of Sepúlveda (1992). `depth` is its H and `gap` its D - H."""
    if depth <= radius:
        raise AnalysisError(
            f"Bouwer-Rice needs the screen bottom more than one screen radius below the water table; here it is "
            f"{depth / radius:.3g} radii. Check the screen radius and the depths."
        )
    notes = []
    aspect, first, last = length / radius, table.rows[0, 0], table.rows[-1, 0]
    if not first <= aspect <= last:
        notes.append(
            f"Warning: screen length over radius is {aspect:.4g}, outside the Bouwer-Rice curves "
            f"({first:g} to {last:g}); their end values are used."
        )
    a, b, c = (float(value) for value in table.spline(min(max(aspect, first), last)))
    if gap == 0:
        term, formula = c, "C"
    else:
        logarithm = min(math.log(gap / radius), 6.0)
        term, formula = a + b * logarithm, f"(A + B x {logarithm:.4g})"
        # The logarithm has no lower bound, but a well cannot penetrate more than fully.
        if logarithm < 0 and term < min(a, c):
            term, formula = min(a, c), "min(A, C)"
            notes.append(
                "Warning: the screen ends less than one radius above the aquifer bottom, where ln((D - H)/rs) "
                "has no meaning; the smaller of curves A and C is used."
            )
    inverse = 1.1 / math.log(depth / radius) + term / aspect
    if inverse <= 0:
        raise AnalysisError(f"Curves A, B and C ({a:.3g}, {b:.3g}, {c:.3g}) give no shape factor. Check SLUG.IN2.")
    working = (
        f"b/rw = {aspect:.4g}, so A = {a:.4g}, B = {b:.4g} and C = {c:.4g}",
        f"shape factor ln(Re/rw) = 1 / [1.1 / ln({depth / radius:.4g}) + {formula} / {aspect:.4g}] = {1 / inverse:.4g}",
    )
    return Shape(1 / inverse, working, (("curve_A", a), ("curve_B", b), ("curve_C", c)), tuple(notes))


def bouwer_rice_shape(well: Well, table: CurveTable) -> Shape:
    depth = well.above_screen + well.open_length
    return bouwer_rice_factor(table, well.scaled_radius, well.open_length, depth, well.below_screen)


def hvorslev_shape(well: Well) -> Shape:
    aspect = well.open_length / well.scaled_radius
    if well.fully_penetrating:
        factor, formula = math.log(200), "ln(200), for a fully penetrating well,"
    elif well.below_screen == 0 or (well.confined and well.above_screen == 0):
        factor, formula = math.asinh(aspect), f"asinh(b/rw) = asinh({aspect:.4g}), against one boundary,"
    else:
        factor, formula = math.asinh(aspect / 2), f"asinh(b/2rw) = asinh({aspect / 2:.4g})"
    return Shape(factor, (f"shape factor = {formula} = {factor:.4g}",))


def time_lag(casing_radius: float, length: float, factor: float, conductivity: float = 1.0) -> float:
    """rc^2 Omega / (2 b K): the seconds in which a displacement falls by 1/e without storage or inertia."""
    return casing_radius**2 * factor / (2 * length * conductivity)


def effective_length(cased: float, screened: float, casing_radius: float, screen_radius: float) -> float:
    """The length of the moving water column from the geometry (ASTM D5785, equation 19)."""
    return cased + screened / 2 * (casing_radius / screen_radius) ** 2


def nominal_length(well: Well) -> float:
    return effective_length(well.cased_length, well.open_length, well.casing_radius, well.screen_radius)


def log_line(time: Array, displacement: Array) -> tuple[float, float]:
    """Least-squares slope of ln|W| against time, and the line's ln|W| at the first time."""
    elapsed, logs = time - time[0], np.log(np.abs(displacement))
    centred = elapsed - elapsed.mean()
    slope = float(centred @ (logs - logs.mean()) / (centred @ centred))
    return slope, float(logs.mean() - slope * elapsed.mean())
