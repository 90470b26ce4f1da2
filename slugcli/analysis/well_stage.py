"""The last stage: all the tests of one well, from however many files, to the well's K."""

from collections.abc import Sequence
from dataclasses import dataclass

from slugcli.analysis.estimate import Estimate
from slugcli.clock import Clock, clock_order
from slugcli.methods.repeats import Repeat, WellResult, compare_repeats
from slugcli.well import Well


@dataclass(frozen=True, eq=False)
class WellTest:
    """A test with its readings and results, and what its file says of the well and the time."""

    source: str
    clock: Clock | None
    well: Well | None
    estimate: Estimate


def in_clock_order(tests: Sequence[WellTest]) -> list[WellTest]:
    """The tests in the order in which they were run, or as they are given if the files' clocks do not settle it."""
    order = clock_order([(test.clock, test.estimate.start or 0.0) for test in tests])
    return [tests[index] for index in order or range(len(tests))]


def analyze_well(tests: Sequence[WellTest]) -> WellResult | None:
    """The well's K and its field rules; None if no test has a K."""
    repeats = [repeat for test in in_clock_order(tests) if (repeat := _repeat_of(test))]
    return compare_repeats(repeats) if repeats else None


def _repeat_of(test: WellTest) -> Repeat | None:
    estimate, best = test.estimate, test.estimate.preferred
    if not (best and best.conductivity):
        return None
    return Repeat(
        method=best.method,
        conductivity=best.conductivity,
        interval=best.interval,
        doubtful=estimate.doubtful,
        displacement=estimate.displacement,
        expected=test.well.expected_displacement if test.well else None,
        leftover=estimate.test.leftover if estimate.test else 0.0,
        source=test.source,
        number=estimate.number,
        immersion=None if estimate.well_confirmed else estimate.immersion,
        failed=tuple(check for check in best.checks if not check.passed),
    )
