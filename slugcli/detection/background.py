"""Fit a tide or a trend to the quiet readings around a record's tests.

A recovery is a sum of decays that all have the sign of H0, and each response is allowed any such sum, so the fit needs
no well. A background is taken only if it explains the readings, and a level that merely shifts at each test does not.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import nnls

from slugcli.detection.results import Cause, Detection, SlugTest
from slugcli.detection.thresholds import BRIEF, ENOUGH, FAINT, MOMENT
from slugcli.record import Array, Record

_HOUR = 3600.0
_SEMIDIURNAL, _DIURNAL = 12.42 * _HOUR, 23.93 * _HOUR  # the tides M2 and K1
_OTHER_PERIODS = np.geomspace(2 * _HOUR, 30 * _HOUR, 50)
_DECAYS = np.array(
    [0.25, 0.4, *0.55 * 1.17 ** np.arange(14), 6, 9, 14, 22]
)  # in half times; close where one may dominate
_LASTS = 10.0  # half times, over which a background bears on K
_LEAD = 40.0  # half times of quiet readings on either side; farther ones say little about the test
_BASELINE = 1.0  # half times; a shorter one cannot tell a background from the recovery
_RUNG_OUT = 0.01  # of H0: from here on an oscillation counts as quiet
_BINS, _BIN_GROWTH = 150, 1.12  # even bins over the whole span, and narrower ones after each start
_MOST_KNOCKS = 30  # that are allowed a slip; more would make a staircase of any tide
_SETTLING = 3.0  # the power of time with which a recovery fades, between a plain decay and the tail of storage
_MOST_STEPS = 10_000  # of the search for the decays, which takes a few for each
_MOST_TESTS = 8  # in one fit; more would span more than a few tides can follow
_EXACT = 0.0005  # of H0: no bin is trusted further, however many readings it has
_EXPLAINED = 2.0  # a misfit, in units of each bin's error, that leaves nothing to explain
_CALLED_FOR, _RICHER = 2.0, 1.3  # factors by which a background, and then each further term, must lower the misfit
_PLAIN = 5.0  # a background that lowers it by this factor is taken even if it leaves more than the noise
_MATTERS = 0.01  # of H0, over a test
_KNOWN = 0.25  # the largest standard error of the background's change over a test, as a share of that change

_MASKED = (Cause.KNOCK, Cause.STEP, Cause.TOO_FAST)
_HARMLESS = (Cause.SPIKE, Cause.SMALL, Cause.GRADUAL, Cause.MONITORING, Cause.NO_STATIC)


@dataclass(frozen=True)
class Background:
    """A trend, with a tide of each of the `periods`, that was fitted between two times."""

    span: tuple[float, float]
    periods: tuple[float, ...]
    weights: Array

    def at(self, time: Array) -> Array:
        """Its level, which is held steady outside the span."""
        return _terms(np.clip(time, *self.span), self.span, self.periods) @ self.weights


def backgrounds_of(record: Record, found: Detection) -> list[Background]:
    """The background around each run of tests that calls for one."""
    fits = (_fitted(record, found, tests, span) for tests, span in _runs(record, found))
    return [fit for fit in fits if fit]


def _runs(record: Record, found: Detection) -> Iterator[tuple[list[SlugTest], tuple[float, float]]]:
    """Tests that follow each other, and the span around them in which nothing else disturbs the well."""
    breaks = [item.time for item in found.rejected if item.cause not in _MASKED + _HARMLESS]
    runs: list[tuple[list[SlugTest], tuple[float, float]]] = []
    for test in found.tests:
        lead = _LEAD * max(test.rough_fit.half_time, BRIEF)
        first = max(record.time[0], test.start - lead, *(at + BRIEF for at in breaks if at < test.start))
        last = min(record.time[-1], test.start + lead, *(at - MOMENT for at in breaks if at > test.start))
        if runs and first <= runs[-1][1][1]:
            tests, (began, ended) = runs.pop()
            if len(tests) < _MOST_TESTS:
                runs.append(([*tests, test], (began, last)))
                continue
            first = min(ended, (tests[-1].start + 3 * test.start) / 4)
            runs.append((tests, (began, first)))
        runs.append(([test], (first, last)))
    for tests, span in runs:
        if tests[0].bracket[0] - span[0] > _BASELINE * tests[0].rough_fit.half_time and span[1] > tests[-1].start:
            yield tests, span


def _terms(time: Array, span: tuple[float, float], periods: Sequence[float]) -> Array:
    since = time - span[0]
    waves = [wave(2 * math.pi * since / period) for period in periods for wave in (np.sin, np.cos)]
    return np.column_stack([since / (span[1] - span[0]), *waves])


def _quiet_bins(
    record: Record, found: Detection, tests: Sequence[SlugTest], span: tuple[float, float]
) -> tuple[Array, Array, Array]:
    """The times, levels and counts of bins, without knocks and the early part of each response."""
    inside = slice(*np.searchsorted(record.time, span))
    time, level = record.time[inside], record.level[inside]
    gaps = [(item.time - MOMENT, item.time + BRIEF) for item in found.rejected if item.cause in _MASKED]
    gaps += [(item.time, item.time) for item in found.rejected if item.cause is Cause.SPIKE]
    edges = [np.linspace(*span, _BINS), np.array([end for start, end in gaps if end > start])]
    for test in tests:
        fit = test.rough_fit
        early = -math.log(_RUNG_OUT) / (fit.shape * fit.rate) if fit.oscillates else fit.half_time
        gaps.append((test.bracket[0] - MOMENT, test.time[0] + max(early, BRIEF if fit.inertial else 0.0)))
        edges += [test.start + early * _BIN_GROWTH ** np.arange(30), np.array([test.start])]
    quiet = np.ones(len(time), dtype=bool)
    for start, end in gaps:
        quiet[np.searchsorted(time, start) : np.searchsorted(time, end, side="right")] = False
    time, level = time[quiet], level[quiet]
    firsts = np.unique(np.searchsorted(time, np.concatenate(edges)))
    firsts = firsts[firsts < len(time)]
    counts = np.diff(firsts, append=len(time)).astype(float)
    if not len(firsts):
        return time, level, counts
    return np.add.reduceat(time, firsts) / counts, np.add.reduceat(level, firsts) / counts, counts


def _responses(time: Array, tests: Sequence[SlugTest]) -> Array:
    """A column for each decay of each test, and for the tail that storage gives."""
    columns = []
    for test in tests:
        after, elapsed = time > test.start, np.maximum(time - test.start, 0.0) / test.rough_fit.half_time
        sign = after * math.copysign(1.0, test.displacement)
        columns += [sign * np.exp(-elapsed / decay) for decay in _DECAYS] + [sign / (1 + elapsed)]
    return np.column_stack(columns)


def _settling(time: Array, start: float, half_time: float) -> Array:
    return (time >= start) / (1 + np.abs(time - start) * math.log(2) / (_SETTLING * half_time)) ** _SETTLING


def _fitted(record: Record, found: Detection, tests: list[SlugTest], span: tuple[float, float]) -> Background | None:
    time, level, counts = _quiet_bins(record, found, tests, span)
    moves = [item.time for item in found.rejected if item.cause is Cause.STEP and span[0] < item.time < span[1]]
    known = [np.ones(len(time)), *(1.0 * (time > at) for at in moves)]
    # The logger's own bulk is a small slug when it is lowered, and the cable may slip at any test or knock.
    pace = float(np.median([test.rough_fit.half_time for test in tests]))
    known += [_settling(time, at, pace) for at in moves]
    knocks = [item.time for item in found.rejected if item.cause is Cause.KNOCK and span[0] < item.time < span[1]]
    shifts = [1.0 * (time > at) for at in (*(test.start for test in tests), *knocks[:_MOST_KNOCKS])]
    shifts.append(_settling(time, span[0], pace))
    if len(time) < ENOUGH * (len(moves) + len(tests) + 2) + len(shifts):
        return None
    size = float(np.mean([abs(test.displacement) for test in tests]))
    weights = 1 / np.sqrt(found.noise**2 / counts + (_EXACT * size) ** 2)
    level = (level - np.median(level)) * weights

    decays = _responses(time, tests) * weights[:, None]

    def solved(terms: Array, others: list[Array]) -> tuple[float, Array, Array]:
        """The misfit, the weights of the terms, and how each of those depends on the bins."""
        free = np.column_stack([terms, *others]) * weights[:, None]
        both = np.column_stack([decays, level])
        rest = np.asarray(np.linalg.qr(both - free @ np.linalg.lstsq(free, both, rcond=1e-9)[0], mode="r"))
        shares = nnls(rest[:, :-1], rest[:, -1], maxiter=_MOST_STEPS)[0]
        design = np.column_stack([free, decays[:, shares > 0]])
        inverse = np.linalg.pinv(design, 1e-9)
        values, count = inverse @ level, terms.shape[1]
        misfit = math.sqrt(np.sum((design @ values - level) ** 2) / max(len(time) - design.shape[1], 1))
        return misfit, values[:count], inverse[:count]

    without = solved(np.zeros((len(time), 0)), known + shifts)[0]
    if without < _EXPLAINED:
        return None

    def misfit_of(periods: tuple[float, ...], others: list[Array] = known) -> float:
        return solved(_terms(time, span, periods), others)[0]

    periods: tuple[float, ...] = ()
    misfit = misfit_of(periods)
    for family in (
        [(_SEMIDIURNAL,)],
        [(float(period),) for period in _OTHER_PERIODS],
        [(_SEMIDIURNAL, _DIURNAL), (_SEMIDIURNAL, _SEMIDIURNAL / 2)],
        [(_SEMIDIURNAL, _DIURNAL, _SEMIDIURNAL / 2)],
    ):
        # Over a short span, several tides would add up to any wiggle at all.
        if misfit > 1 and (len(family[0]) == 1 or span[1] - span[0] > _SEMIDIURNAL / 2):
            least, best = min((misfit_of(tried), tried) for tried in family)
            if least * _RICHER < misfit:
                misfit, periods = least, best
    if misfit_of(periods, known + shifts) * _CALLED_FOR < misfit:  # a slug caught the cable
        known = known + shifts
    misfit, values, spread = solved(_terms(time, span, periods), known)
    if misfit > max(FAINT, without / _PLAIN) or misfit * _CALLED_FOR > without:
        return None
    for test in tests:
        during = np.linspace(test.start, min(test.start + _LASTS * test.rough_fit.half_time, span[1]), ENOUGH)
        terms = _terms(during, span, periods)
        terms = terms - terms[0]
        change, error = np.abs(terms @ values).max(), misfit * np.linalg.norm(terms @ spread, axis=1).max()
        if change > max(_MATTERS * abs(test.displacement), error / _KNOWN):
            return Background(span, periods, values)
    return None
