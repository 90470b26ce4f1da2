"""What the 1992 user did by hand for an oscillation: choose the peaks, and three points for each."""

import math
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from slugcli.detection.results import SlugTest
from slugcli.errors import AnalysisError
from slugcli.fitting import Parameter, fit, thin, with_differences
from slugcli.legacy.peaks import fit_peak, odd_peaks
from slugcli.record import Array
from slugcli.result import Peak

MOST_PEAKS = 6  # what the old program holds
_SPLASH_PEAKS = 3


@dataclass(frozen=True)
class Wave:
    """A damped cosine with its crest or trough of height `level` at `time`."""

    time: float
    level: float
    frequency: float
    damping: float

    def at(self, time: Array) -> Array:
        phase = self.frequency * (time - self.time)
        shape = np.cos(phase) + self.damping / self.frequency * np.sin(phase)
        return self.level * np.exp(np.minimum(-self.damping * (time - self.time), 50.0)) * shape

    def later(self, halves: int) -> "Wave":
        shift = halves * math.pi / self.frequency
        return replace(
            self, time=self.time + shift, level=self.level * (-1) ** halves * math.exp(-self.damping * shift)
        )

    def points(self) -> tuple[Array, Array]:
        """Three points from which the listing's plain cosine recovers this peak."""
        phase = np.array([-0.5, 0.0, 0.5])
        return self.time + phase / self.frequency, self.level * np.cos(phase)


@dataclass(frozen=True, eq=False)
class Picks:
    """`time` and `level` hold three points for each peak that is used; `dropped` are the other peaks."""

    time: Array
    level: Array
    dropped: tuple[Peak, ...]
    error: float  # of a peak's level
    notes: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class _Candidate:
    peak: Peak
    points: tuple[Array, Array]
    smoothed: bool = False


def pick_peaks(test: SlugTest) -> Picks:
    wave, rmse = _whole_wave(test)
    floor = max(4 * test.noise, 0.03 * abs(test.displacement))
    candidates: list[_Candidate] = []
    for halves in range(1, 2 * MOST_PEAKS + 1):
        expected = wave.later(halves)
        if expected.time > test.end or abs(expected.level) < floor:
            break
        candidates.append(_measure(test, expected))
    measured = [index for index, candidate in enumerate(candidates) if candidate.peak.used]
    odd = dict(zip(measured, odd_peaks([candidates[index].peak for index in measured]))) if len(measured) > 1 else {}
    remarks = [odd.get(index) or candidate.peak.remark for index, candidate in enumerate(candidates)]
    # The listing pairs every second peak, so the peaks must follow one another without a gap.
    runs = [list(run) for good, run in groupby(range(len(candidates)), lambda index: not remarks[index]) if good]
    run = max(runs, key=len, default=[])
    chosen = run[:MOST_PEAKS] if len(run) > 1 else []
    rest = f"the 1992 program takes {MOST_PEAKS} peaks" if len(run) > MOST_PEAKS else "it has no usable neighbour"
    rest = "a dropped peak parts it from the others" if 1 < len(run) <= MOST_PEAKS else rest
    dropped = _splash_peaks(test) + [
        replace(candidate.peak, used=False, remark=remark or rest)
        for index, (candidate, remark) in enumerate(zip(candidates, remarks))
        if index not in chosen and (len(run) <= MOST_PEAKS or index < chosen[-1])
    ]
    notes: tuple[str, ...] = ()
    if chosen:
        points = [candidates[index].points for index in chosen]
        if any(candidates[index].smoothed for index in chosen):
            notes = ("Peaks are fitted from the readings around them, and a deck gets three points on each fit.",)
    else:
        points = [wave.later(halves).points() for halves in (1, 2)]
        notes = ("Fewer than two peaks can be measured singly; these two lie on a damped cosine through all readings.",)
    error = math.hypot(rmse, 0.003 * test.displacement)
    if not chosen:
        error = abs(wave.later(2).level) * max(0.05, 10 * rmse / abs(test.displacement))
    time, level = (np.concatenate(values) for values in zip(*points))
    return Picks(time, level, tuple(dropped), error, notes)


def _whole_wave(test: SlugTest) -> tuple[Wave, float]:
    """The damped cosine through the clean readings, from its crest at the start, and its misfit."""
    rough_fit = test.rough_fit
    frequency, damping = 2 * math.pi / rough_fit.period, rough_fit.shape * rough_fit.rate

    def build(x: Array) -> Wave:
        level = test.displacement * x[0]
        return Wave(rough_fit.start + x[1] / frequency, level, frequency * math.exp(x[2]), damping * math.exp(x[3]))

    time, level, counts = thin(test.time, test.height, test.bracket[0], rough_fit.period / 32)
    parameters = [Parameter(1.0, 1.0), Parameter(0.0, 0.5), *[Parameter(0.0, 1.0, low=-3, high=3)] * 2]
    found = fit(with_differences(lambda x: build(x).at(time)), level, counts, parameters, test.noise)
    return build(found.values), found.rmse


def _measure(test: SlugTest, expected: Wave) -> _Candidate:
    """One peak: from three adjacent readings where those serve, else from all the readings of its lobe."""
    phase = expected.frequency * (test.time - expected.time)
    lobe = np.flatnonzero(np.abs(phase) <= 2.0)
    time, level = test.time[lobe], test.height[lobe]

    def dropped(reason: str) -> _Candidate:
        return _Candidate(Peak(expected.time, expected.level, None, used=False, remark=reason), (time, level))

    if phase[0] > -0.3:
        return dropped("it falls within the splash")
    if phase[-1] < 0.3:
        return dropped("the window ends on it")
    edges = np.clip(np.concatenate([[-2.0], phase[lobe], [2.0]]), max(phase[0], -2.0), min(phase[-1], 2.0))
    gap = float(np.diff(edges).max())
    if len(lobe) < 3 or gap > math.pi / 2:
        return dropped("it is sampled too sparsely: fewer than four readings to a period")
    top = int(np.argmax(level * expected.level))
    steady = test.noise < 0.04 * abs(expected.level) * gap**2 and expected.damping < 0.25 * expected.frequency
    if 0 < top < len(lobe) - 1 and (len(lobe) < 5 or (steady and len(lobe) <= 12)):
        points = time[top - 1 : top + 2], level[top - 1 : top + 2]
        if peak := fit_peak(*points, expected.frequency):
            return _Candidate(peak, points)

    def build(x: Array) -> Wave:
        shifted = expected.time + x[1] / expected.frequency
        return Wave(shifted, expected.level * x[0], expected.frequency * math.exp(x[2]), expected.damping)

    parameters = [
        Parameter(1.0, 1.0, low=0.05),
        Parameter(0.0, 1.0, low=-1, high=1),
        Parameter(0.0, 0.5, low=-2, high=2),
    ]
    try:
        found = fit(with_differences(lambda x: build(x).at(time)), level, np.ones(len(time)), parameters, test.noise)
    except AnalysisError:
        return dropped("its readings form no peak")
    wave = build(found.values)
    return _Candidate(Peak(wave.time, wave.level, wave.frequency), wave.points(), smoothed=True)


def _splash_peaks(test: SlugTest) -> list[Peak]:
    """The crests before the clean window, which a hasty user might take for peaks."""
    time, level = (np.append(early, clean[:1]) for early, clean in zip(test.splash, (test.time, test.height)))
    peaks = []
    for index in range(1, min(len(time) - 1, 200)):
        if abs(level[index]) > 0.3 * abs(test.displacement):
            around = slice(index - 1, index + 2)
            peaks.append(fit_peak(time[around], level[around], 1 / float(time[index + 1] - time[index])))
    reason = "splash, before the water column moves as one"
    return [replace(peak, used=False, remark=reason) for peak in peaks if peak][:_SPLASH_PEAKS]
