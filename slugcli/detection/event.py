"""Measure one disturbance: when it arrived, when its splash ended, and where it went."""

from dataclasses import dataclass
from statistics import median

import numpy as np

from slugcli.detection.rough_fit import RoughFit, rough_fit_of
from slugcli.record import Array
from slugcli.smoothing import running_median

FEWEST = 5  # readings in a response
SLACK = 1.0001  # on a round share of a time span, which would else end on a reading and leave it to rounding


@dataclass(frozen=True)
class Event:
    """Times are in seconds, and levels are heights."""

    start: float
    bracket: tuple[float, float]  # the true start lies within it
    rise: float  # seconds taken to displace the level
    clean: float  # the first reading after the splash
    end: float
    rough_fit: RoughFit


def measure(
    time: Array, level: Array, base: float, noise: float, began: tuple[float, float] | None = None, skip: int = 0
) -> Event | None:
    """Measure readings that run from the last quiet one to the next disturbance; None if they are too few.

    With `began`, the bracket of the start, there is no quiet reading: the first is already displaced.
    The displacement is not complete before reading `skip`.
    """
    first = 0 if began else 1
    if len(time) - max(first, skip) < FEWEST:
        return None
    height = level - base
    origin = began[1] if began else time[0]
    active = max(_active_count(time[first:] - origin, height[first:], noise) + first, min(skip + 4 * FEWEST, len(time)))
    size = np.abs(height[:active])
    arrival = skip + int(np.argmax(size[skip:] >= 0.6 * size[skip:].max()))
    peak = max(_peak_after(height[:active] * np.sign(height[arrival]), arrival, noise), first)
    if active - peak < FEWEST:
        return None
    quiet = _last_quiet(size[: arrival + 1], noise)
    bracket = began or (float(time[quiet]), float(time[max(arrival, 1)]))
    if began and arrival:
        bracket = (began[0], float(time[arrival]))
    largest = float(size.max())
    rough_fit = rough_fit_of(time[peak:active], level[peak:active], bracket, base, noise, largest)
    clean = peak + _splash_count(time[peak:active], level[peak:active], rough_fit, bracket[0], noise)
    if clean > peak:
        rough_fit = rough_fit_of(time[clean:active], level[clean:active], bracket, base, noise, largest)
    # The response is whole only once the level has reached it, which a splash of the other sign delays.
    expected = rough_fit.displacement(time[quiet : clean + 1]) + rough_fit.level - base
    reached = quiet + int(np.argmax(height[quiet : clean + 1] * np.sign(rough_fit.amplitude) >= 0.8 * np.abs(expected)))
    if not began or reached:
        bracket = (bracket[0], max(bracket[1], float(time[min(reached, clean)])))
    start = began[1] if began else float(time[quiet] + time[quiet + 1]) / 2
    rise = float(time[max(arrival, quiet + first)] - time[quiet + first])
    longest = origin + 2.5 * SLACK * (time[active - 1] - origin)
    return Event(start, bracket, rise, float(time[clean]), float(min(time[-1], longest)), rough_fit)


def _active_count(elapsed: Array, height: Array, noise: float) -> int:
    """How many readings pass until the level has been still for as long again as it took to get there."""
    smooth = running_median(height, 2)
    begin, largest, flat = 0, 0.0, None
    while begin < len(smooth):
        end = max(int(np.searchsorted(elapsed, 2 / SLACK * elapsed[begin])), begin + 6)
        window = smooth[begin:end]
        if np.abs(window).max() < 0.04 * largest + 2.5 * noise < largest:
            return min(end, len(smooth))
        # A new static level, or drift, never comes so near the old one.
        if flat is None and np.ptp(window) < 0.02 * largest + 3 * noise and np.abs(window).max() < 0.25 * largest:
            flat = end
        largest = max(largest, float(np.abs(window).mean()))
        begin += max((end - begin) // 2, 1)
    return min(2 * flat, len(smooth)) if flat else len(smooth)


def _peak_after(height: Array, arrival: int, noise: float) -> int:
    """The crest that the level climbs to after arriving."""
    peak = arrival
    while True:
        ahead = height[peak : peak + 2 + peak // 2]
        best = int(np.argmax(ahead))
        if best == 0:
            return peak
        if ahead[best] < ahead[0] + 2 * noise:
            return peak + (best if arrival > 1 else 0)
        peak += best


def _last_quiet(size: Array, noise: float) -> int:
    """The last reading before the level left for good; a splash passes through the static level, but never stays."""
    quiet = size <= max(3 * noise, 0.02 * size[-1])
    quiet[0] = True
    staying = quiet[:-1] & np.append(True, quiet[:-2])[: len(quiet) - 1]
    return int(np.flatnonzero(staying)[-1]) if staying.any() else 0


def _traced_back(values: list[float]) -> float:
    """The value before these on a parabola: where the rough fit is merely a little off, its residuals run smoothly."""
    width = len(values) // 3
    near, middle, far = (median(values[k * width : (k + 1) * width]) for k in range(3))
    back = (width + 1) / (2 * width)
    return near - back * (middle - near) + back * (back + 1) / 2 * (far - 2 * middle + near)


def _splash_count(time: Array, level: Array, rough_fit: RoughFit, start: float, noise: float) -> int:
    """How many of the first readings are splash: their residuals stand out from those that follow."""
    residuals = level - rough_fit.level - rough_fit.displacement(time)
    limit = max(4.5 * noise, 0.02 * abs(rough_fit.amplitude))
    last_time = start + (0.5 * rough_fit.period if rough_fit.oscillates else 1.5 * rough_fit.half_time)
    last = min(max(int(np.searchsorted(time, last_time)), 2), len(time) - FEWEST)
    count = index = 0
    while index < last and index <= count + max(4, count // 2):
        ahead = max(4, int(np.searchsorted(time, time[index] + 0.6 / SLACK * (time[index] - start))) - index)
        following = residuals[index + 1 : index + 1 + ahead].tolist()
        if (
            abs(residuals[index] - median(following)) > limit
            and abs(residuals[index] - _traced_back(following)) > limit
        ):
            count = index + 1
        index += 1 + index // 200
    return count
