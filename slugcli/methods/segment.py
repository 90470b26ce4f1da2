"""Choose the straight segment of ln|W| against time."""

import math

import numpy as np

from slugcli.checks import filter_pack_check
from slugcli.errors import AnalysisError
from slugcli.methods.line_fit import Segment
from slugcli.methods.method import Case
from slugcli.models.shape import log_cycle, log_line
from slugcli.notes import info
from slugcli.record import Array
from slugcli.smoothing import running_median

MOST_POINTS = 99  # what the 1992 listing can print
_SHOULDER = 0.75  # H/H0 down to which inertia bends the top of the curve
_STEEPER = 2.0  # an early line this much steeper than the later one is the filter pack draining
_SHOULDER_DAMPING = 3.0  # the damping ratio beyond which that bend is over before the first reading
_SMOOTH, _WIDEST_MEDIAN = 0.004, 25  # the noise over H0 that smoothing aims for, and the most neighbours that it takes
_AT_TOP, _AT_STATIC = 4.0, 2.0  # times the noise: so near, a reading is at the crest or at the static level
_RECOVERED, _RECOVERED_ERROR = 0.95, 0.005  # of H0: a test that is seen so far shows its static level this well
# For the double straight line. Shares are of H0, and each has a multiple of the noise beside it.
_LINE_ENDS = (0.03, 6.0)  # below it, the static level's error bends the logarithm
_LEAST_DRAINAGE = (0.05, 8.0)  # a smaller first fall is no filter pack
_ON_THE_LINE = 0.01  # of the displacement: drainage has ended once the readings are this near to the later line
_STILL_EARLY = 0.4  # of the displacement at half the time; once it has fallen so far, the search must stop
_KNEE_POINTS, _FEWEST_FOR_KNEE = 120, 8


def straight_segment(case: Case) -> Segment:
    """The head range if one is given, else one natural-log cycle from where the line begins, as in 1992."""
    test, well = case.test, case.well
    size = case.displacement + test.leftover
    time, share = test.time, test.height / size
    noise = test.noise / abs(size)
    smooth = running_median(share, int(min(max((noise / _SMOOTH) ** 2, 2), _WIDEST_MEDIAN, len(share) // 8)))
    early = smooth[: len(smooth) // 4 + 1]
    top = int(np.argmax(early > early.max() - _AT_TOP * noise))
    stop = top + _first(smooth[top:] < _AT_STATIC * noise) or len(share)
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
            text = (
                f"A double straight line: the readings before {time[begin]:.6g} s are the filter pack draining, and "
                "are left out (Bouwer 1989)."
            )
            notes.append(info("double_line", text))
        end = begin + _first(smooth[begin:] < smooth[begin] / math.e) if len(smooth) else 0
        end = max(end, min(begin + 2, len(smooth)))
    time, share = _at_most(time[begin:end], share[begin:end])
    time, share = time[share > 0], share[share > 0]
    if not case.head_range and len(share) and log_cycle(share) > 1:
        time, share = time[: log_cycle(share)], share[: log_cycle(share)]
    if len(time) < 2 or log_line(time, share)[0] >= 0:
        raise AnalysisError("The readings hold no falling straight line. Log more often, or give --head-range.")
    if well.across_water_table:
        checks.append(filter_pack_check(well))
    offset = min(test.static_error, _RECOVERED_ERROR * abs(size)) if test.recovered > _RECOVERED else test.static_error
    return Segment(time, share * size, offset, tuple(notes), tuple(checks))


def _first(holds: np.ndarray) -> int:
    """The first place where a condition holds, or the length."""
    return int(np.argmax(holds)) if holds.any() else len(holds)


def _has_shoulder(case: Case) -> bool:
    return case.inertia_matters and case.test.rough_fit.inertial and case.test.rough_fit.shape < _SHOULDER_DAMPING


def _at_most(time: Array, share: Array) -> tuple[Array, Array]:
    """Average dense readings in equal groups."""
    if len(time) <= MOST_POINTS:
        return time, share
    edges = np.linspace(0, len(time), MOST_POINTS, endpoint=False).astype(int)
    counts = np.diff(edges, append=len(time))
    return np.add.reduceat(time, edges) / counts, np.add.reduceat(share, edges) / counts


def _after_drainage(time: Array, share: Array, noise: float) -> int:
    """Where the second of two straight lines begins, or 0 if there is one line."""
    count = _first(share < max(_LINE_ENDS[0], _LINE_ENDS[1] * noise))
    picks = np.unique(np.geomspace(1, max(count, 1), _KNEE_POINTS).astype(int)) - 1
    if len(picks) < _FEWEST_FOR_KNEE:
        return 0
    t, w = time[picks], share[picks]

    def line(part: slice) -> tuple[Array, float]:
        coefficients = np.polyfit(t[part] - t[0], np.log(w[part]), 1, w=w[part])
        misfit = (np.polyval(coefficients, t[part] - t[0]) - np.log(w[part])) * w[part]
        return coefficients, float(misfit @ misfit)

    knee = min(range(2, len(t) - 4), key=lambda k: line(slice(k))[1] + line(slice(k, None))[1])
    early, late = line(slice(knee))[0], line(slice(knee, None))[0]
    if not early[0] < _STEEPER * late[0] < 0 or w[0] - w[knee] < max(_LEAST_DRAINAGE[0], _LEAST_DRAINAGE[1] * noise):
        return 0
    # Drainage fades out rather than stops: go on until the readings no longer stand above the later line.
    while knee < len(t) - 6 and w[knee] > _STILL_EARLY * w[_first(t >= t[knee] / 2 + t[0] / 2)]:
        later = line(slice(knee + (len(t) - knee) // 4, None))[0]
        if w[knee] - math.exp(np.polyval(later, t[knee] - t[0])) < _ON_THE_LINE * w[knee] + noise:
            break
        knee += 1
    return int(picks[knee])
