"""What a report says of one file, as plain data that a worker can hand on."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from slugcli.analysis.estimate import Estimate
from slugcli.analysis.results import Analysis
from slugcli.methods.details import LineDetails
from slugcli.methods.registry import METHODS
from slugcli.notes import Severity, sentences
from slugcli.output import tables
from slugcli.output.plots.canvas import picture
from slugcli.output.plots.figures import overview_plot
from slugcli.output.plots.fits import fit_plot
from slugcli.output.plots.wells import Trace, traces_of
from slugcli.output.tables import TextTable
from slugcli.output.working import working_of
from slugcli.units import Display, duration
from slugcli.well import Well

MOST_DETAILED = 30  # tests in a report, which keeps it small
_USUAL_STEPS = (2, 98)  # percentiles of the time between readings, so that a few gaps do not count
_EVEN_STEPS = 1.2  # longest over shortest; within it, the steps differ only by the rounding of their stamps


@dataclass(frozen=True)
class TestPart:
    """One test in full, worded and drawn. `points` are the tables of its peaks or its straight line."""

    heading: str
    sentence: str
    conclusion: str
    doubts: tuple[str, ...]
    data: TextTable
    picture: bytes | None
    points: tuple[TextTable, ...]
    results: TextTable
    working: tuple[tuple[str, str, tuple[str, ...]], ...]  # method, source and lines
    checks: TextTable
    remarks: tuple[str, ...]


@dataclass(frozen=True)
class FilePart:
    """One file's share of a well's report. `summary` lists every test, and `tests` are those shown in full."""

    source: str
    checksum: str
    others: tuple[tuple[str, str], ...]  # the names and checksums of files that went into it, such as a barometer's
    name: str | None
    well: Well | None
    units: str
    about: Mapping[str, str]
    format: str
    header: Mapping[str, str] | None  # None for a deck
    procedure: tuple[str, ...]
    overview: bytes | None
    rejected: TextTable | None
    summary: TextTable
    tests: tuple[TestPart, ...]
    traces: tuple[Trace, ...]
    reasons: tuple[str, ...]
    concerns: tuple[str, ...]
    overrides: tuple[str, ...]


def file_part(analysis: Analysis, pictures: bool = True) -> FilePart:
    """Word and draw an analysis. Without `pictures`, the slow parts are left out: the overview and `tests`."""
    show, overview = Display(analysis.units), overview_plot(analysis)
    preferred = [(estimate, estimate.preferred) for estimate in analysis.tests if estimate.preferred]
    overrides = [f"Test {item.number} is excluded: {item.reason}." for item in analysis.excluded]
    overrides += [
        f"Test {estimate.number}: {estimate.override.words(show)}." for estimate in analysis.tests if estimate.override
    ]
    detailed = analysis.tests[:MOST_DETAILED] if pictures else ()
    return FilePart(
        source=analysis.source,
        checksum=analysis.checksum,
        others=analysis.record.others if analysis.record else (),
        name=analysis.name,
        well=analysis.well,
        units=analysis.units,
        about=analysis.about,
        format=analysis.record.format if analysis.record else "1992 deck",
        header=analysis.record.header if analysis.record else None,
        procedure=_procedure(analysis, show),
        overview=picture(overview) if overview and pictures else None,
        rejected=tables.rejected_table(analysis.detection, show) if analysis.detection else None,
        summary=tables.tests_table(analysis, show),
        tests=tuple(_test_part(estimate, show) for estimate in detailed),
        traces=tuple(traces_of(analysis)),
        reasons=tuple(dict.fromkeys(f"{best.method} is preferred: {estimate.reason}." for estimate, best in preferred)),
        concerns=_concerns(analysis, show),
        overrides=tuple(overrides),
    )


def _procedure(analysis: Analysis, show: Display) -> tuple[str, ...]:
    record, found = analysis.record, analysis.detection
    if not (record and found):
        return (
            "The points were picked beforehand and given as a 1992 deck, which is computed as written.",
            *sentences(analysis.remarks, show=show),
        )
    steps = np.diff(record.time)
    fastest, slowest = np.percentile(steps, _USUAL_STEPS)
    if slowest < _EVEN_STEPS * fastest:
        every = duration(float(np.median(steps)))
    else:
        every = f"{duration(fastest)} to {duration(slowest)}"
    noise = show.text(found.noise, "length", 2)
    return (
        tables.record_sentence(record),
        f"The level was read every {every}, with a noise of {noise}.",
        *sentences(analysis.remarks, show=show),
    )


def _concerns(analysis: Analysis, show: Display) -> tuple[str, ...]:
    """Each doubt and each failed or marginal check of the preferred results, with the tests that it concerns."""
    numbers: dict[str, list[str]] = {}
    for estimate in analysis.tests:
        checks = estimate.preferred.checks if estimate.preferred else ()
        texts = [*tables.doubts_of(estimate, show), *(check.advice for check in checks if not check.clear)]
        for text in dict.fromkeys([*texts, *sentences(tables.remarks_of(estimate), Severity.WARNING, show=show)]):
            numbers.setdefault(text, []).append(str(estimate.number))
    return tuple(
        f"{'Tests' if len(tests) > 1 else 'Test'} {', '.join(tests)}: {text}" for text, tests in numbers.items()
    )


def _test_part(estimate: Estimate, show: Display) -> TestPart:
    best, left_out = estimate.preferred, tables.left_out_sentence(estimate)
    points = [tables.peak_table(result, show) for result in estimate.results if tables.has_peaks(result)]
    points += [
        tables.regression_table(r, show) for r in estimate.results if r is best and isinstance(r.details, LineDetails)
    ]
    ranked = sorted(estimate.results, key=lambda result: result is not best)
    return TestPart(
        heading=tables.heading_of(estimate, show),
        sentence=tables.window_sentence(estimate, show),
        conclusion=f"{tables.conclusion(best, show)}, by {best.method}" if best else "",
        doubts=tables.doubts_of(estimate, show),
        data=_data_table(estimate, show),
        picture=picture(fit_plot(estimate, show)) if estimate.results else None,
        points=tuple(points),
        results=tables.results_table(estimate, show),
        working=tuple(
            (result.method, METHODS[result.method].source, working_of(result, estimate, show)) for result in ranked
        ),
        checks=tables.telling_checks(estimate, all_for_peaks=True),
        remarks=(*sentences(tables.remarks_of(estimate), show=show), *([f"Left out: {left_out}."] if left_out else [])),
    )


def _data_table(estimate: Estimate, show: Display) -> TextTable:
    if estimate.test:
        time, level, kind = estimate.test.time, estimate.test.height, "clean readings"
    else:
        assert estimate.deck is not None
        time, level, kind = estimate.deck.time, estimate.deck.level, "readings of the deck"
    return tables.data_table(time, level, "W", kind, show, "W is the height above the static level.")
