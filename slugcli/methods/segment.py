"""Choose the straight segment of ln|W| against time."""

import math

import numpy as np

from slugcli.errors import AnalysisError
from slugcli.fitting import running_median
from slugcli.legacy.overdamped import Segment, log_cycle
from slugcli.methods.method import Case
from slugcli.models.shape import log_line
from slugcli.record import Array
from slugcli.result import Check

MOST_POINTS = 99  # what the 1992 listing can print
_SHOULDER = 0.75  # H/H0 down to which inertia bends the top of the curve
_STEEPER = 2.0  # an early line this much steeper than the later one is the filter pack draining


def straight_segment(case: Case) -> Segment:
    """The head range if one is given, else one natural-log cycle from where the line begins, as in 1992."""
    test, well = case.test, case.well
    size = case.displacement + test.leftover
    time, share = test.time, test.height / size
    noise = test.noise / abs(size)
    smooth = running_median(share, int(min(max((noise / 0.004) ** 2, 2), 25, len(share) // 8)))
    top = int(np.argmax(smooth[: len(smooth) // 4 + 1] > smooth[: len(smooth) // 4 + 1].max() - 4 * noise))
    stop = top + _first(smooth[top:] < 2 * noise) or len(share)
    time, share, smooth = time[top:stop], share[top:stop], smooth[top:stop]
    notes, checks = [], []
    if case.head_range:
        low, high = case.head_range
        begin, end = _first(smooth <= high), _first(smooth < low)
        if end - begin < 2:
            raise AnalysisError(
                f"{max(end - begin, 0)} readings lie between H/H0 = {low:g} and {high:g}. Widen --head-range."
            )
    else:
        begin = min(_first(smooth <= _SHOULDER), max(len(smooth) - 4, 0)) if _has_shoulder(case) else 0
        if well.across_water_table and (drained := _after_drainage(time, smooth, noise)):
            begin = drained
            notes.append(
                f"A double straight line: the readings before {time[begin]:.6g} s are the filter pack draining, and "
                "are left out (Bouwer 1989)."
            )
        end = begin + _first(smooth[begin:] < smooth[begin] / math.e) if len(smooth) else 0
        end = max(end, min(begin + 2, len(smooth)))
    time, share = _at_most(time[begin:end], share[begin:end])
    time, share = time[share > 0], share[share > 0]
    if not case.head_range and len(share) and log_cycle(share) > 1:
        time, share = time[: log_cycle(share)], share[: log_cycle(share)]
    if len(time) < 2 or log_line(time, share)[0] >= 0:
        raise AnalysisError("The readings hold no falling straight line. Log more often, or give --head-range.")
    if well.across_water_table:
        advice = (
            "The level moves within the screen, so the filter pack stores water too and K may be several times too "
            "low. Give --filter-porosity (about 0.3, or 0 without a pack)."
        )
        known = well.filter_porosity is not None or well.screen_radius < 1.1 * well.casing_radius
        checks.append(Check("filter_pack", "Filter pack allowed for", None, None, known, advice, decisive=True))
    offset = min(test.static_error, 0.005 * abs(size)) if test.recovered > 0.95 else test.static_error
    return Segment(time, share * size, offset, tuple(notes), tuple(checks))


def _first(holds: np.ndarray) -> int:
    """The first place where a condition holds, or the length."""
    return int(np.argmax(holds)) if holds.any() else len(holds)


def _has_shoulder(case: Case) -> bool:
    return case.inertia_matters and case.test.rough_fit.inertial and case.test.rough_fit.shape < 3


def _at_most(time: Array, share: Array) -> tuple[Array, Array]:
    """Average dense readings in equal groups."""
    if len(time) <= MOST_POINTS:
        return time, share
    edges = np.linspace(0, len(time), MOST_POINTS, endpoint=False).astype(int)
    counts = np.diff(edges, append=len(time))
    return np.add.reduceat(time, edges) / counts, np.add.reduceat(share, edges) / counts


def _after_drainage(time: Array, share: Array, noise: float) -> int:
    """Where the second of two straight lines begins, or 0 if there is one line."""
    count = _first(share < max(0.03, 6 * noise))
    picks = np.unique(np.geomspace(1, max(count, 1), 120).astype(int)) - 1
    if len(picks) < 8:
        return 0
    t, w = time[picks], share[picks]

    def line(part: slice) -> tuple[Array, float]:
        coefficients = np.polyfit(t[part] - t[0], np.log(w[part]), 1, w=w[part])
        misfit = (np.polyval(coefficients, t[part] - t[0]) - np.log(w[part])) * w[part]
        return coefficients, float(misfit @ misfit)

    knee = min(range(2, len(t) - 4), key=lambda k: line(slice(k))[1] + line(slice(k, None))[1])
    early, late = line(slice(knee))[0], line(slice(knee, None))[0]
    if not early[0] < _STEEPER * late[0] < 0 or w[0] - w[knee] < max(0.05, 8 * noise):
        return 0
    # Drainage fades out rather than stops: go on until the readings no longer stand above the later line.
    while knee < len(t) - 6 and w[knee] > 0.4 * w[_first(t >= t[knee] / 2 + t[0] / 2)]:
        later = line(slice(knee + (len(t) - knee) // 4, None))[0]
        if w[knee] - math.exp(np.polyval(later, t[knee] - t[0])) < 0.01 * w[knee] + noise:
            break
        knee += 1
    return int(picks[knee])
