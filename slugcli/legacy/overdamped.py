"""The 1992 calculation for a steady recovery: a straight line through ln W to Bouwer and Rice's K."""

import math
from dataclasses import dataclass, replace

import numpy as np

from slugcli.errors import AnalysisError, InputError
from slugcli.fitting import correlation_length, log_interval
from slugcli.legacy.deck import Deck
from slugcli.models.shape import CurveTable, Shape, bouwer_rice_factor, log_line, time_lag
from slugcli.record import Array
from slugcli.result import Check, Curve, Result, at_least, below
from slugcli.units import FOOT, Display, figure


@dataclass(frozen=True, eq=False)
class Segment:
    """Readings for a straight line. `offset_error` is how far off their static level may be."""

    time: Array
    level: Array
    offset_error: float = 0.0
    notes: tuple[str, ...] = ()
    checks: tuple[Check, ...] = ()


def log_cycle(level: Array) -> int:
    """The listing's rule: how many readings there are up to the last with |W| >= |W1|/e."""
    return int(np.flatnonzero(np.abs(level) >= abs(level[0]) / math.e)[-1]) + 1


def solve_overdamped(deck: Deck, table: CurveTable, show: Display) -> Result:
    count = log_cycle(deck.level)
    time, level = deck.time[:count], deck.level[:count]

    def written(index: int) -> str:
        return f"{deck.place(index)}: the level {(deck.level[index] + deck.reference) / FOOT:g} ft"

    if not level.all():
        raise AnalysisError(
            f"{written(int(np.argmin(np.abs(level))))} equals the reference level, so it has no logarithm. "
            "Begin at the largest displacement, and check the readings and the reference level."
        )
    if count < 2:
        raise AnalysisError(f"{written(1)} is already below 1/e of the first, which leaves no line. Add readings.")
    if (np.diff(time) < 0).any() or time[-1] == time[0]:
        index = int(np.argmin(np.diff(time))) + 1
        raise InputError(f"{deck.place(index)}: the time {time[index] / 60:g} min is out of order. Times must rise.")
    if log_line(time, level)[0] * (time[-1] - time[0]) > -1e-9:
        raise AnalysisError(
            f"{written(count - 1)} shows that the level does not recover. Check the readings and the reference level."
        )
    gap = deck.aquifer_bottom - deck.screen_bottom
    try:
        shape = bouwer_rice_factor(table, deck.screen_radius, deck.screen_length, deck.screen_bottom, gap)
    except AnalysisError as failure:
        raise AnalysisError(f"{deck.name}, first card: {failure}") from None
    crossings = int(np.count_nonzero(level * level[0] < 0))
    advice = (
        f"{written(int(np.argmin(level * level[0])))} is on the other side of the reference level. "
        "Check its sign; if the level oscillates, use ID = 1."
    )
    one_side = Check("sign", "Readings across the reference level", crossings, 1, not crossings, advice, decisive=True)
    result = line_result("bouwer-rice", Segment(time, level), shape, deck.casing_radius, deck.screen_length, show)
    return replace(result, checks=(*result.checks, one_side))


def line_result(method: str, segment: Segment, shape: Shape, radius: float, length: float, show: Display) -> Result:
    """K from the slope of ln|W|, for a casing `radius` and a screen `length`."""
    time, level = segment.time, segment.level
    slope, first = log_line(time, level)
    conductivity = -slope * time_lag(radius, length, shape.factor)
    sign = math.copysign(1.0, level[0])
    fitted = sign * np.exp(first + slope * (time - time[0]))
    residuals, centred = np.log(np.abs(level / fitted)), time - time.mean()
    independent = len(time) / correlation_length(residuals)
    variance = residuals @ residuals / max(len(time) - 2, 1) * len(time) / independent
    from_offset = segment.offset_error * (centred @ (1 / np.abs(level))) / (centred @ centred)
    error = math.hypot(math.sqrt(variance / (centred @ centred)), from_offset) / -slope
    fall = -slope * (time[-1] - time[0])
    logs = np.log(np.abs(level))
    checks = [
        at_least("points", "Points on the line", len(time), 4, "Few points fix this line. Log more often."),
        below(
            "straightness",
            "Scatter about the line, over its fall",
            math.sqrt(np.mean(residuals**2)) / fall,
            0.1,
            "The points do not lie on a straight line. Look at the plot; a reading or the static level may be wrong.",
            caution=0.04,
            decisive=True,
        ),
    ]
    return Result(
        method=method,
        conductivity=conductivity,
        transmissivity=conductivity * length,
        interval=log_interval(conductivity, error, independent - 2) if len(time) > 2 else None,
        rmse=float(np.sqrt(np.mean((level - fitted) ** 2))),
        values={
            "points": len(time),
            "slope_per_s": slope,
            "r_squared": 1 - float(residuals @ residuals / (len(time) * logs.var())),
            "shape_factor": shape.factor,
            **dict(shape.values),
            "line_start_s": float(time[0]),
            "line_end_s": float(time[-1]),
        },
        checks=(*checks, *segment.checks),
        notes=(*shape.notes, *segment.notes),
        working=(
            f"slope of ln|W| over {len(time)} points from {time[0]:.6g} s to {time[-1]:.6g} s = {figure(slope, 4)} /s",
            *shape.working,
            f"K = rc^2 x shape factor x |slope| / (2 b) = ({show.exact(radius)})^2 x {shape.factor:.4g} x "
            f"{figure(-slope, 4)} /s / (2 x {show.exact(length)}) = {show.text(conductivity, 'conductivity', 4)}",
            f"T = K b = {show.text(conductivity * length, 'transmissivity', 4)}",
        ),
        curves=(Curve(time, level, fitted, lambda: (time, fitted)),),
    )
