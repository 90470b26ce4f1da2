"""Find the tests of a record, and place one where the user says."""

from dataclasses import replace

import numpy as np

from slugcli.detection.classify import Baseline, baseline_of, judge
from slugcli.detection.event import FEWEST, measure
from slugcli.detection.finder import Finder
from slugcli.detection.results import Detection, Rejected, SlugTest
from slugcli.errors import AnalysisError, InputError
from slugcli.record import Record


def detect(
    record: Record, static: float | None = None, start: float | None = None, end: float | None = None
) -> Detection:
    """Every test; with `start` only the one that begins there, and with `end` alone those before it."""
    if end is not None and start is None:
        _check_window(record, float(record.time[0]), end)
        count = int(np.searchsorted(record.time, end, side="right"))
        record = record.part(slice(count))
    # Measured from a given static level, a sensor being lowered looks like a recovery. So search without it first.
    finder = Finder(record)
    found = finder.find()
    if static is not None:
        finder = Finder(record, static)
        found = found if found.tests else finder.find()
    if start is not None:
        return replace(found, tests=(_place(finder, nearest_test(found, start), start, end),), rejected=())
    if static is None:
        return found
    tests, rejected = [], list(found.rejected)
    for test in found.tests:
        try:
            tests.append(_place(finder, test, None, None))
        except AnalysisError:
            rejected.append(
                Rejected(test.start, test.displacement, "it does not recover towards the given static level")
            )
    return Detection(tuple(tests), tuple(sorted(rejected, key=lambda item: item.time)), found.noise)


def nearest_test(found: Detection, start: float) -> SlugTest | None:
    """The detected test that a user's start refers to: it falls just before the test or early in its recovery."""
    near = [
        t
        for t in found.tests
        if -max(t.rough_fit.half_time, 10) <= start - t.start <= 3 * t.rough_fit.half_time + t.time[0] - t.start
    ]
    return min(near, key=lambda test: abs(test.start - start), default=None)


def place_test(
    record: Record, test: SlugTest | None, static: float | None, start: float | None, end: float | None
) -> SlugTest:
    """A test with what the user gave in place of what was detected. `test` is None for one that was missed."""
    return _place(Finder(record, static), test, start, end)


def _place(finder: Finder, test: SlugTest | None, start: float | None, end: float | None) -> SlugTest:
    record = finder.record
    begin = test.start if start is None and test else float(start or 0.0)
    if end is None:
        after = max(begin, test.time[0]) if test else begin
        later = (n for n in finder.onsets[1:] if finder.time[n - FEWEST * 2] > after and n >= FEWEST * 2)
        end = test.end if test else float(finder.time[next(later, -1)])
    _check_window(record, begin, end)
    time, level, noise = finder.time, finder.level, finder.noise
    stop = int(np.searchsorted(time, end, side="right"))
    first = int(np.searchsorted(time, begin))
    if finder.static is not None:
        before = Baseline(finder.static, given=True)
        if test and test.earlier:
            before = replace(before, leftover=test.leftover + test.static_level - finder.static, earlier=test.earlier)
    elif test:
        before = Baseline(test.static_level, noise, count=30, leftover=test.leftover, earlier=test.earlier)
    else:
        recent = slice(max(first - 30, 0), first)
        before = baseline_of(time[recent], level[recent], noise) if first else Baseline(None)
    if test:  # the jump is known: a later start only leaves out more of the early readings
        first = int(np.searchsorted(time, test.bracket[0], side="right" if test.bracket[0] >= time[0] else "left"))
        first = 0 if test.start <= time[0] else first
    began = None if first else test.bracket if test and start is None else (begin, begin)
    if began and test and begin > time[0]:
        began = test.bracket
    span = slice(max(first - 1, 0), stop)
    base = float(level[stop - 1]) if before.level is None else before.level
    event = measure(time[span], level[span], base, noise, began)
    window = slice(int(np.searchsorted(time, max(event.clean, begin))) if event else stop, stop)
    if event is None or stop - window.start < FEWEST:
        raise AnalysisError(
            f"{record.source}: too few readings lie between {begin:g} s and {end:g} s. Widen the window."
        )
    event = replace(event, start=begin, clean=float(time[window.start]), end=float(time[stop - 1]))
    placed = judge(event, time[span], level[span], before, noise, forced=True)
    if isinstance(placed, str):
        raise AnalysisError(
            f"{record.source}: the level does not recover between {begin:g} s and {end:g} s; it shows {placed}. "
            "Check the start, the end and the static level with slug inspect."
        )
    return placed if finder.static is None else replace(placed, static_error=0.0)


def _check_window(record: Record, start: float, end: float) -> None:
    if not (start < end and start < record.time[-1] and end > record.time[0]):
        raise InputError(
            f"{record.source}: the window from {start:g} s to {end:g} s holds no readings; the record runs from "
            f"{record.time[0]:g} s to {record.time[-1]:g} s. Check the start and the end."
        )
