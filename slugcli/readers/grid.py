"""Any input as rows of text cells: delimited text, or the sheets of a workbook."""

import csv
import datetime
import io
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from operator import itemgetter
from typing import Any

from slugcli.errors import InputError
from slugcli.limits import MAX_COLUMNS, MAX_ROWS
from slugcli.readers.cells import EMPTY, NUMBER, STAMP, kind_of

Row = Sequence[str]
HEAD_ROWS = 400
BLANKS = " "  # as a separator: any run of white space

_BLOCK = 2**19
_JOINT = "\ue000"
# The blanks inside a stamp, which must not split it.
_INSIDE_STAMP = re.compile(
    r"(?<!\S)(?:\d{1,4}[-/._]\w{1,3}[-/._]\d{1,4} +(?:[AP]M +)?\d{1,2}:\S+(?: +[AP]M\b)?|\d{1,2}:\S+ +[AP]M\b)", re.I
)


@dataclass(frozen=True)
class Grid:
    """`blocks` yields the rows in lots, each with the line number of its first row. `head` is the first rows."""

    head: Sequence[Row]
    blocks: Callable[[], Iterator[tuple[int, Sequence[Row]]]]
    separator: str | None = None
    lines: Sequence[str] = ()  # the head as it was written
    row_word: str = "line"
    sheet: str = ""


class EvenRows(Sequence[Row]):
    """Rows of one width, kept as one list of cells: a list for each of a million rows costs more than parsing them."""

    def __init__(self, cells: list[str], width: int) -> None:
        self.cells, self.width = cells, width

    def __len__(self) -> int:
        return len(self.cells) // self.width

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return [self[row] for row in range(len(self))[index]]
        first = range(len(self))[index] * self.width
        return self.cells[first : first + self.width]


def column_of(rows: Sequence[Row], column: int) -> list[str]:
    return rows.cells[column :: rows.width] if isinstance(rows, EvenRows) else list(map(itemgetter(column), rows))


def _even_rows(text: str, separator: str) -> EvenRows | None:
    if separator == BLANKS or '"' in text:
        return None
    count, width = text.count("\n") + 1, text.partition("\n")[0].count(separator) + 1
    cells = text.replace("\n", separator + "\n").split(separator)
    firsts = "".join(cells[::width]).split("\n")  # a line's first cell begins with the line end before it
    if not len(cells) == count * width == len(firsts) * width:
        return None
    cells[::width] = firsts
    return EvenRows(cells, width)


def check_rows(count: int, name: str) -> None:
    if count > MAX_ROWS:
        raise InputError(f"{name} has {count:,} rows; the limit is {MAX_ROWS:,}. Export a shorter period.")


def grid_of_rows(rows: Sequence[Row], sheet: str = "") -> Grid:
    return Grid(rows[:HEAD_ROWS], lambda: iter([(1, rows)]), row_word="row", sheet=sheet)


def text_grid(text: str, name: str) -> Grid:
    check_rows(text.count("\n"), name)
    lines = text[: 2**22].split("\n", HEAD_ROWS)[:HEAD_ROWS]
    longest = max(lines, key=len)
    if len(longest) > 100 * MAX_COLUMNS:
        raise InputError(f"{name}, line {lines.index(longest) + 1} is too long for a table. Export the file as CSV.")
    separator = _separator(lines)

    def blocks() -> Iterator[tuple[int, Sequence[Row]]]:
        position, number = 0, 1
        while position < len(text):
            end = text.find("\n", position + _BLOCK if position else len("\n".join(lines)))
            end = len(text) - text.endswith("\n") if end < 0 else end
            block = text[position:end]
            rows = (position and _even_rows(block, separator)) or split(block, separator)
            yield number, rows
            position, number = end + 1, number + len(rows)

    return Grid(split("\n".join(lines), separator), blocks, separator, lines)


def split(text: str, separator: str) -> list[list[str]]:
    """One row per line. A quote left open never swallows the lines after it."""
    if separator == BLANKS:
        if ":" in text:
            text = _INSIDE_STAMP.sub(lambda stamp: _JOINT.join(stamp[0].split()), text)
        text = text.replace('"', "")
        if _JOINT in text:
            return [[cell.replace(_JOINT, " ") for cell in line.split()] for line in text.split("\n")]
        return [line.split() for line in text.split("\n")]
    lines = text.split("\n")
    if '"' not in text:
        return [line.split(separator) for line in lines]
    try:
        rows = list(csv.reader(lines, delimiter=separator, skipinitialspace=True))
    except csv.Error:
        rows = []
    if len(rows) == len(lines):
        return rows
    return [next(csv.reader([line[:100_000].replace("\0", " ")], delimiter=separator), []) for line in lines]


def is_data(kinds: Sequence[str]) -> bool:
    return NUMBER in kinds and kinds.count(NUMBER) + kinds.count(STAMP) >= 2


def _separator(lines: Sequence[str]) -> str:
    """The separator that makes the last lines of the head most like readings."""
    sample = "\n".join(islice((line for line in reversed(lines) if line.strip(" \t,;|")), 20))
    counts, shares = {}, {}
    for separator in ("\t", ";", "|", ",", BLANKS):
        if separator in sample or separator == BLANKS:
            rows = [[kind_of(cell) for cell in row] for row in split(sample, separator)]
            data = [kinds for kinds in rows if is_data(kinds) or STAMP in kinds[:2] and len(kinds) > 2]
            filled = [kind for kinds in data for kind in kinds if kind != EMPTY]
            counts[separator] = len(data)
            shares[separator] = (filled.count(NUMBER) + filled.count(STAMP)) / max(len(filled), 1)
    best = [separator for separator in counts if counts[separator] >= 0.7 * max(counts.values())]
    if not any(counts.values()):
        return max(counts, key=lambda separator: sample.count(separator) * (separator != BLANKS))
    return max(best, key=lambda separator: shares[separator]) if best[0] == "," else best[0]


def workbook_grids(data: bytes, name: str) -> list[Grid]:
    """A grid per sheet that is not empty."""
    from python_calamine import CalamineWorkbook

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [book.get_sheet_by_name(title) for title in book.sheet_names]
        check_rows(sum(sheet.height for sheet in sheets), name)
        values = {sheet.name: sheet.to_python(skip_empty_area=False) for sheet in sheets if sheet.height}
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # a Rust panic on a damaged file is not an Exception
        raise InputError(f"{name} is not a readable workbook ({error}). Save it again as xlsx or CSV.") from None
    return [grid_of_rows([[_text(cell) for cell in row] for row in rows], title) for title, rows in values.items()]


def _text(cell: object) -> str:
    if isinstance(cell, float):
        # A fourth decimal keeps 1.234 from looking like a thousands separator.
        return f"{cell:.0f}" if cell.is_integer() else f"{cell:.4f}" if round(cell, 3) == cell else repr(cell)
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(round(cell.total_seconds(), 6), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    return str(cell)
