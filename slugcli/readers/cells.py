"""What a cell holds, and columns of cells to numbers."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from slugcli.errors import InputError, quoted
from slugcli.limits import MAX_MAGNITUDE
from slugcli.readers.clock import layout_of
from slugcli.record import Array

EMPTY, NUMBER, STAMP, TEXT = "empty", "number", "stamp", "text"
MISSING = frozenset({"", "nan", "na", "n/a", "#n/a", "#nv", "null", "none", "-", "--", "---", "\u2013", "\u2014"})
_NO_READING = (-999.0, -999.9, -999.99, -9999.0, -9999.9, -99999.0, -999999.0)

_TIDY = str.maketrans("\u2212\xa0\u202f\u2019\uff08\uff09", "-  '()", "\u200b\ufeff")
_SHAPE = str.maketrans("123456789", "000000000")
_PLAIN = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[-+]?\d{1,3}([., '])\d{3}(\1\d{3})*((?!\1)[.,]\d*)?", re.ASCII)
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_KINDS: dict[str, str] = {}


def tidy(cell: str) -> str:
    return (cell if cell.isascii() else cell.translate(_TIDY)).strip().lstrip("'")


def kind_of(cell: str) -> str:
    if len(cell) > 200:
        return TEXT if cell.strip() else EMPTY
    shape = cell.translate(_SHAPE)
    if shape not in _KINDS:
        if len(_KINDS) > 10_000:
            _KINDS.clear()
        text = tidy(shape)
        number = _PLAIN.fullmatch(text) or _GROUPED.fullmatch(text)
        _KINDS[shape] = EMPTY if text.lower() in MISSING else NUMBER if number else STAMP if layout_of(text) else TEXT
    return _KINDS[shape]


def decimal_mark(cells: Sequence[str]) -> str | None:
    """The mark that these cells prove to be decimal, if they do. ``1,234`` alone proves nothing."""
    votes = {".": 0, ",": 0}
    for cell in map(tidy, cells):
        mark = "," if cell.rfind(",") > cell.rfind(".") else "."
        if cell.count(mark) == 1 and not _THOUSANDS.fullmatch(cell) and kind_of(cell) == NUMBER:
            votes[mark] += 1
    return max(votes, key=lambda mark: votes[mark]) if any(votes.values()) else None


def column_mark(cells: Sequence[str], others: Sequence[str], place: Callable[[int], str]) -> str | None:
    """The decimal mark of a column, from its own cells or else from the `others` of the file."""
    own = decimal_mark(cells)
    marked = [index for index, cell in enumerate(cells) if _THOUSANDS.fullmatch(tidy(cell))]
    if own or not marked:
        return own
    example = tidy(cells[marked[0]])
    mark = example[-4]
    beside_hundreds = any(re.fullmatch(r"[-+]?[5-9]\d\d", tidy(cell)) for cell in cells)
    if beside_hundreds or (mark == "," and decimal_mark(others) == "."):
        raise InputError(
            f'{place(marked[0])}: the "{mark}" in {quoted(example)} is ambiguous: it may mark decimals or thousands. '
            "Save the file without thousands separators."
        )
    return mark


def to_numbers(cells: Sequence[str], mark: str | None) -> tuple[Array, list[int]]:
    """The cells as floats, NaN where there is no reading, and the positions of cells that are not numbers."""
    joined = "\n".join(cells)
    values = None
    if "_" not in joined and (mark != "," or "." not in joined):
        plain = joined.replace(",", ".").split("\n") if mark == "," else cells
        try:
            values = np.fromiter(map(float, plain), float, len(cells)) if len(plain) == len(cells) else None
        except ValueError:
            values = None
    if values is None:
        values = np.array([_to_number(cell, mark or ".") for cell in cells], dtype=float)
    bad = np.abs(values) > MAX_MAGNITUDE
    values[bad | np.isin(values, _NO_READING)] = np.nan
    return values, np.flatnonzero(bad).tolist()


def _to_number(cell: str, mark: str) -> float:
    """One cell; infinity stands for a cell that is not a number."""
    text, other = tidy(cell), "." if mark == "," else ","
    if text.lower() in MISSING:
        return np.nan
    if other not in text and _PLAIN.fullmatch(text):
        return float(text.replace(",", "."))
    grouped = _GROUPED.fullmatch(text)
    if grouped and grouped[1] != mark and not text.lstrip("+-").startswith("0"):
        return float(text.replace(grouped[1], "").replace(",", "."))
    return np.inf
