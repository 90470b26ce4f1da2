"""The tables and sentences of an analysis as plain text, for the console and the report alike."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from slugcli.analysis.estimate import Estimate
from slugcli.analysis.results import Analysis
from slugcli.methods.details import LineDetails, PeakDetails
from slugcli.methods.repeats import WellResult
from slugcli.models.peaks import damping_pairs
from slugcli.notes import Note, Remarked, Severity, count_of, info, of_severity, sentences
from slugcli.record import Array, Record
from slugcli.result import Check, Result
from slugcli.units import Display, duration, figure

if TYPE_CHECKING:
    from slugcli.detection.results import Detection

LIMITS_OF_INTERVAL = "The 95% intervals leave out errors in the well's geometry, a skin, and the anisotropy."
_MOST_ROWS = 30


@dataclass(frozen=True)
class TextTable:
    """`align` has "l" or "r" per column. `styles` marks rows by index as "strong", "faint" or "bad"."""

    title: str
    headings: Sequence[str]
    align: str
    rows: Sequence[Sequence[str]]
    styles: Mapping[int, str] = field(default_factory=dict)
    notes: Sequence[str] = ()


def record_sentence(record: Record, as_drawdown: bool = False) -> str:
    sense = {"height": "height of water", "depth": "depth to water"}.get(record.level_is, record.level_is)
    clock = f"clock, from {record.began}" if record.began else record.time_unit
    return (
        f"Format: {record.format}, {count_of(len(record.time), 'reading')} over {duration(record.duration)}, "
        f'{count_of(record.skipped_rows, "row")} skipped. Time: "{record.time_column}" ({clock}). '
        f'Level: "{record.level_column}" in {record.level_unit}{f", as {sense}" * (not as_drawdown)}.'
    )


def header_sentence(record: Record) -> str:
    return "; ".join(f"{key.replace('_', ' ')} {value}" for key, value in record.header.items())


def response_words(response: str) -> str:
    return "critically damped" if response == "critical" else response


def heading_of(estimate: Estimate, show: Display) -> str:
    response = response_words(estimate.response)
    if estimate.start is None or estimate.displacement is None:
        return f"Deck: {response}, reference level {show.exact(estimate.static_level)}"
    size = show.text(abs(estimate.displacement), "length")
    return f"Test {estimate.number} at {estimate.start:.1f} s: {estimate.direction} head, {response}, H0 = {size}"


def window_sentence(estimate: Estimate, show: Display) -> str:
    if not (test := estimate.test):
        return ""
    static = f"{estimate.static_level * show.scale('length'):.3f} {show.unit('length')}"
    return f"Static level {static}; clean readings from {test.time[0]:.1f} s to {test.end:.1f} s."


def conclusion(conductivity: float | None, interval: tuple[float, float] | None, show: Display) -> str:
    span = f" (95%: {show.span(interval, 'conductivity')})" if interval else ""
    return f"K = {show.text(conductivity or 0.0, 'conductivity')}{span} = {conductivity:.2e} m/s"


def detected_table(record: Record, found: "Detection", show: Display) -> TextTable:
    unit = show.unit("length")
    rows = [
        (
            *(str(number), f"{test.start:.1f}", test.direction, test.response),
            f"{record.sense * test.static_level * show.scale('length') + 0.0:.3f}",
            show.number(abs(test.displacement), "length"),
            f"{test.time[0]:.1f} to {test.end:.1f}",
        )
        for number, test in enumerate(found.tests, 1)
    ]
    headings = ("Test", "Start (s)", "Direction", "Response", f"Static ({unit})", f"H0 ({unit})", "Clean window (s)")
    notes = [f"Test {n} is doubtful. {' '.join(test.doubts)}" for n, test in enumerate(found.tests, 1) if test.doubts]
    notes += [f"Test {number}: {note}" for number, test in enumerate(found.tests, 1) for note in test.notes]
    doubtful = {index: "bad" for index, test in enumerate(found.tests) if test.doubts}
    return TextTable("Tests found", headings, "rrllrrr", rows, doubtful, notes)


def rejected_table(found: "Detection", show: Display) -> TextTable:
    largest = sorted(sorted(found.rejected, key=lambda item: -abs(item.size))[:_MOST_ROWS], key=lambda item: item.time)
    rows = [(f"{item.time:.1f}", f"{item.size * show.scale('length'):+.3f}", item.reason) for item in largest]
    more = len(found.rejected) - len(rows)
    notes = [f"{more:,} smaller ones are listed in the JSON."] if more else []
    return TextTable(
        "Seen and rejected", ("Time (s)", f"Size ({show.unit('length')})", "Reason"), "rrl", rows, notes=notes
    )


def has_peaks(result: Result) -> bool:
    """Whether there is a peak table to show."""
    return isinstance(result.details, PeakDetails) and bool(result.details.peaks)


def peak_table(result: Result, show: Display) -> TextTable:
    scale, unit = show.scale("length"), show.unit("length")
    details = result.details
    assert isinstance(details, PeakDetails)
    used = [index for index, peak in enumerate(details.peaks) if peak.used]
    dampings = {used[second]: value for (_, second), value in zip(damping_pairs(len(used)), details.dampings)}
    rows, styles = [], {}
    marked: dict[tuple[str, str], list[str]] = {}
    for index, peak in enumerate(details.peaks):
        start = [f"{peak.start[0] * scale:.4f}", f"{peak.start[1]:.4f}", f"{peak.start[2]:.2f}"] if peak.start else []
        fitted = [f"{peak.level * scale:.4f}", f"{peak.frequency:.4f}" if peak.frequency else "-", f"{peak.time:.2f}"]
        mark = "" if not peak.remark else "!" if peak.used else "x"
        damping = f"{dampings[index]:.4f}" if index in dampings else ""
        rows.append([f"{index + 1}{mark}", *(start or ["-"] * 3), *fitted, damping])
        if mark:
            styles[index] = "bad" if peak.used else "faint"
            marked.setdefault((mark, peak.remark), []).append(str(index + 1))
    notes = [
        f"{mark} {'Out of line' if mark == '!' else 'Left out'} ({', '.join(numbers)}): {remark}."
        for (mark, remark), numbers in marked.items()
    ]
    parts = (f"level ({unit})", "omega (1/s)", "time (s)")
    headings = ["Peak", *(f"{stage} {part}" for stage in ("Start", "Fitted") for part in parts), "Damping (1/s)"]
    return TextTable("Peaks", [heading.replace(" ", "\n") for heading in headings], "lrrrrrrr", rows, styles, notes)


def regression_table(result: Result, show: Display) -> TextTable:
    curve, scale, unit = result.curves[0], show.scale("length"), show.unit("length")
    picks = spread_over(len(curve.time), 20)
    rows = [
        (str(k + 1), f"{curve.time[k]:.2f}", f"{w:.4f}", f"{np.log(abs(w)):.4f}", f"{curve.fitted[k] * scale:.4f}")
        for k in picks
        for w in [curve.observed[k] * scale]
    ]
    shown = f" ({len(picks)} shown)" if len(picks) < len(curve.time) else ""
    details = result.details
    assert isinstance(details, LineDetails)
    slope, r_squared, factor = details.slope, details.r_squared, details.shape.factor
    note = f"{len(curve.time)} points{shown}: slope {figure(slope, 4)} /s, R2 {r_squared:.4f}, ln(Re/rs) {factor:.4g}."
    return TextTable(
        "Regression", ("Point", "Time (s)", f"W ({unit})", "ln|W|", f"Line ({unit})"), "rrrrr", rows, notes=[note]
    )


def spread_over(count: int, most: int, power: float = 1.0) -> list[int]:
    """At most so many indices from first to last; a `power` above 1 crowds them at the beginning."""
    steps = np.arange(min(count, most))
    return (steps + np.round((count - len(steps)) * np.linspace(0, 1, len(steps)) ** power)).astype(int).tolist()


def data_table(time: Array, level: Array, symbol: str, kind: str, show: Display, note: str = "") -> TextTable:
    """Readings in four columns side by side, crowded at the beginning, where the level moves most."""
    picks = spread_over(len(time), 48, 2.5)
    decimals = next((n for n in range(3) if np.abs(time[picks] - time[picks].round(n)).max() < 1e-4), 3)
    cells = [(f"{time[k]:.{decimals}f}", f"{round(level[k] * show.scale('length'), 4) + 0.0:.4f}") for k in picks]
    rows = -(-len(cells) // 4)
    cells += [("", "")] * (4 * rows - len(cells))
    shown = (
        f"{len(picks)} of the {len(time):,} {kind}; the input holds all" if len(picks) < len(time) else f"The {kind}"
    )
    headings = ("Time (s)", f"{symbol} ({show.unit('length')})") * 4
    return TextTable(
        "Data", headings, "r" * 8, [sum(cells[row::rows], ()) for row in range(rows)], notes=[f"{shown}. {note}"]
    )


def results_table(estimate: Estimate, show: Display) -> TextTable:
    rows, styles, notes = [], {}, []
    for index, result in enumerate(estimate.results):
        mark = ("*" if result is estimate.preferred else " ") + ("!" if result.doubts else "")
        rows.append(
            (
                f"{mark.strip():2}{result.method}",
                ("~" if result.rough else "") + show.number(result.conductivity, "conductivity"),
                show.span(result.interval, "conductivity"),
                show.number(result.transmissivity, "transmissivity"),
                show.number(result.values.get("Ss_per_m"), "storage", 2),
                show.number(result.rmse, "length", 2),
            )
        )
        if mark.strip():
            styles[index] = "bad" if result.doubts else "strong"
    if estimate.preferred:
        notes.append(f"* {estimate.preferred.method} is preferred: {estimate.reason}.")
    if "bad" in styles.values():
        notes.append("! A check fails that makes this K doubtful.")
    kinds = {"K": "conductivity", "T": "transmissivity", "Ss": "storage", "RMSE": "length"}
    k, *others = (f"{name}\n({show.unit(kind)})" for name, kind in kinds.items())
    return TextTable("Results", ("Method", k, "95% interval", *others), "lrrrrr", rows, styles, notes)


def left_out_sentence(estimate: Estimate) -> str:
    reasons: dict[str, list[str]] = {}
    for name, reason in estimate.left_out.items():
        reasons.setdefault(reason, []).append(name)
    return "; ".join(f"{', '.join(names)} ({reason})" for reason, names in reasons.items())


def remarks_of(estimate: Estimate) -> list[Note]:
    """The notes and warnings of a test and of its results, each once."""
    remarks = [info("override", "Set by the user: ", *estimate.override.parts, ".")] if estimate.override else []
    remarks += of_severity(estimate.remarks, Severity.INFO, Severity.WARNING)
    owners: dict[Note, list[str]] = {}
    for result in estimate.results:
        for note in result.remarks:
            owners.setdefault(note, []).append(result.method)
    for note, names in owners.items():
        shared = note.severity is Severity.WARNING
        remarks.append(note if shared else replace(note, parts=(f"{', '.join(names)}: ", *note.parts)))
    return remarks + [info("no_result", f"{name} gives no result. {why}") for name, why in estimate.failed.items()]


def doubts_of(item: Remarked, show: Display) -> tuple[str, ...]:
    """The reasons not to trust a test, in the user's units."""
    return sentences(item.remarks, Severity.DOUBT, show=show)


def verdict_of(check: Check) -> str:
    """A check's outcome in one word."""
    if not check.passed:
        return "FAIL"
    return "caution" if check.caution else "ok"


def flags_of(well: WellResult) -> list[str]:
    """Every failed check that bears on the well's K. A decisive one shows as DOUBTFUL."""
    flags = ["DOUBTFUL"] if well.doubtful else []
    shown = (check for check in well.failed if not (check.advisory or check.decisive))
    return flags + [check.flag or check.name.replace("_", " ") for check in shown]


def checks_table(checks: Iterable[tuple[str, Check]], title: str = "Checks") -> TextTable:
    """Each check comes with the method that it belongs to, if any."""
    pairs = list(checks)
    named = len({method for method, _ in pairs}) > 1
    rows = [
        (
            *([method if index == 0 or pairs[index - 1][0] != method else ""] if named else []),
            check.label,
            "-" if check.value is None else str(check.value) if isinstance(check.value, int) else figure(check.value),
            "-" if check.limit is None else f"{check.relation} {check.limit:g}",
            verdict_of(check),
        )
        for index, (method, check) in enumerate(pairs)
    ]
    styles = {index: "bad" for index, (_, check) in enumerate(pairs) if not check.passed}
    advice = dict.fromkeys(check.advice for _, check in pairs if not check.clear)
    headings = (*["Method"] * named, "Check", "Value", "Limit", "Verdict")
    return TextTable(title, headings, "l" * named + "lrrl", rows, styles, list(advice))


def telling_checks(estimate: Estimate, all_for_peaks: bool) -> TextTable:
    """All checks of the preferred result, and of the others those that are not plainly passed."""
    return checks_table(
        (result.method, check)
        for result in estimate.results
        for check in result.checks
        if not check.clear or result is estimate.preferred or (all_for_peaks and has_peaks(result))
    )


def tests_table(analysis: Analysis, show: Display) -> TextTable:
    rows, styles = [], {}
    for index, estimate in enumerate(analysis.tests):
        result = estimate.preferred
        if estimate.doubtful or result is None:
            styles[index] = "bad"
        rows.append(
            (
                f"{estimate.number}{'!' * estimate.doubtful}",
                estimate.direction or "-",
                show.number(estimate.displacement and abs(estimate.displacement), "length"),
                result.method if result else "no result",
                show.number(result.conductivity if result else None, "conductivity"),
                show.span(result.interval if result else None, "conductivity"),
            )
        )
    headings = ("Test", "Direction", f"H0 ({show.unit('length')})", "Method", f"K ({show.unit('conductivity')})")
    return TextTable("Tests", (*headings, "95% interval"), "llrlrr", rows, styles, ["! Doubtful."] if styles else [])


def repeats_sentence(repeats: WellResult, show: Display) -> str:
    if repeats.spread is None:
        text = f"From one test, by {repeats.methods[0]}."
    else:
        span = f"{show.span((repeats.lowest, repeats.highest), 'conductivity')} {show.unit('conductivity')}"
        text = f"Geometric mean of {repeats.used} tests from {span}; their spread is a factor of {repeats.spread:.3f}."
    left = repeats.tests - repeats.used
    return text + (f" It leaves out {count_of(left, 'doubtful test')}." if left else "")


def wells_table(wells: Mapping[str, WellResult], show: Display) -> TextTable:
    rows, styles = [], {}
    for index, (name, repeats) in enumerate(wells.items()):
        if repeats.doubtful:
            styles[index] = "bad"
        rows.append(
            (
                name,
                str(repeats.tests) if repeats.used == repeats.tests else f"{repeats.used} of {repeats.tests}",
                show.number(repeats.conductivity, "conductivity"),
                show.span(repeats.interval, "conductivity"),
                f"x{repeats.spread:.2f}" if repeats.spread else "-",
                ", ".join(repeats.methods),
                ", ".join(flags_of(repeats)),
            )
        )
    headings = ("Well", "Tests", f"K ({show.unit('conductivity')})", "95% interval", "Spread", "Method", "Flags")
    notes = ["K is the geometric mean of each well's preferred results. " + LIMITS_OF_INTERVAL]
    return TextTable("Wells", headings, "lrrrrll", rows, styles, notes)
