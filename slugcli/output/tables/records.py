"""A record: how it was read, and what was found in it."""

from typing import TYPE_CHECKING

from slugcli.notes import count_of
from slugcli.output.tables.text_table import TextTable
from slugcli.record import Record
from slugcli.units import Display, duration

if TYPE_CHECKING:
    from slugcli.detection.results import Detection

_MOST_REJECTED = 30  # rows; a long, restless record has hundreds, which would bury its tests


def record_sentence(record: Record, as_drawdown: bool = False) -> str:
    """The format, columns and units that were read, for the user to check.

    A record that is taken `as_drawdown` has its sense settled later, so this says nothing of it.
    """
    clock = f"clock, from {record.began}" if record.began else record.time_unit
    level = f'"{record.level_column}" in {record.level_unit}'
    if not as_drawdown:
        sense = {"height": "height of water", "depth": "depth to water"}.get(record.level_is, record.level_is)
        level += f", as {sense}"
    return (
        f"Format: {record.format}, {count_of(len(record.time), 'reading')} over {duration(record.duration)}, "
        f'{count_of(record.skipped_rows, "row")} skipped. Time: "{record.time_column}" ({clock}). Level: {level}.'
    )


def header_sentence(record: Record) -> str:
    """What the file says of itself, such as its instrument and location, without a full stop."""
    return "; ".join(f"{key.replace('_', ' ')} {value}" for key, value in record.header.items())


def detected_table(record: Record, found: "Detection", show: Display) -> TextTable:
    """The tests before any method has run, with their static levels as the file counts them."""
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
    """The largest moves of the level that are not tests, in order of time, each with the reason."""
    largest = sorted(found.rejected, key=lambda item: -abs(item.size))[:_MOST_REJECTED]
    largest.sort(key=lambda item: item.time)
    rows = [(f"{item.time:.1f}", f"{item.size * show.scale('length'):+.3f}", item.reason) for item in largest]
    more = len(found.rejected) - len(rows)
    notes = [f"{more:,} smaller ones are listed in the JSON."] if more else []
    return TextTable(
        "Seen and rejected", ("Time (s)", f"Size ({show.unit('length')})", "Reason"), "rrl", rows, notes=notes
    )
