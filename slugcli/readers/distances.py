"""A table of drawdown against distance."""

import re

from slugcli.errors import InputError
from slugcli.notes import Note, sentences, warning
from slugcli.readers.cells import NUMBER
from slugcli.readers.columns import label, named_column, unit_in, words_of
from slugcli.readers.logger import Body, read_table
from slugcli.readers.source import Source
from slugcli.readers.table import Table
from slugcli.record import Array
from slugcli.units import require_unit


def read_distances(
    source: Source, columns: tuple[str | None, str | None], units: tuple[str | None, str | None], notes: list[str]
) -> tuple[Array, Array, str]:
    """Distance and drawdown in metres, and the drawdown's unit. `columns` and `units` are the user's, in that order."""
    remarks: list[Note] = []
    table, _ = read_table(source, remarks)
    distance = _column(table, columns[0], "--distance-column", r"dist|radi|^r\b", None, source.name)
    drawdown = _column(table, columns[1], "--level-column", r"drawdown|displacement|^s\b", distance, source.name)
    factors = []
    for column, given in zip((distance, drawdown), units):
        if not (unit := unit_in(table.headings[column], "length") or given):
            raise InputError(
                f"{source.name}: column {label(table, column)} has no unit. Give --units m or --units ft, or put the "
                "unit in the heading."
            )
        factors.append(require_unit(unit, "length", source.name))
    body = Body(table, source.name)
    _, levels, distances, _ = body.read(drawdown, distance)
    if body.skipped:
        words = f"{source.name}: {body.skipped} row(s) without a distance or a drawdown are left out."
        remarks.append(warning("rows-left-out", words))
    notes.extend(sentences(remarks))
    return distances * factors[0], levels * factors[1], unit or ""


def _column(table: Table, given: str | None, option: str, pattern: str, taken: int | None, name: str) -> int:
    if given:
        return named_column(table, given, option, name)
    numbers = [column for column, kind in enumerate(table.kinds) if kind == NUMBER and column != taken]
    named = [column for column in numbers if re.search(pattern, words_of(table.headings[column]))]
    if len(named) != 1 and len(numbers) != (2 if taken is None else 1):
        raise InputError(f"{name} needs one column of distance and one of drawdown. Choose with {option}.")
    return (named if len(named) == 1 else numbers)[0]
