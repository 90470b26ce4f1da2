"""The overrides table: the user's corrections to single tests."""

import re
from dataclasses import dataclass

from slugcli.errors import InputError, quoted
from slugcli.readers.source import Source
from slugcli.readers.user_tables import Entry, read_entries

COLUMNS = ("file", "test", "start", "end", "static_level", "method", "exclude", "reason")
_YES, _NO = ("yes", "y", "true", "x", "1"), ("", "no", "n", "false", "0")
_MOST_DIGITS = 8  # of a test's number: no file has as many rows as a longer one


@dataclass(frozen=True)
class Override:
    """Without a `test` number, a `start` picks or adds the test that begins there; without either, it is every test."""

    place: str
    file: str
    test: int | None = None
    start: float | None = None
    end: float | None = None
    static_level: float | None = None  # in the file's own sense
    method: str | None = None
    exclude: bool = False
    reason: str = ""


def read_overrides(source: Source, units: str | None) -> tuple[Override, ...]:
    """Read an overrides table. `units` is the system, m or ft, of static levels that have no unit."""
    entries, unknown = read_entries(source, "file", COLUMNS)
    unknown = [name for name in unknown if not re.fullmatch(r"well|site|date|(remark|comment|note)s?", name)]
    if unknown:  # a correction that is passed over would leave a wrong K standing
        raise InputError(f"{source.name}: column {quoted(unknown[0])} is not known. Use {', '.join(COLUMNS)}.")
    return tuple(_override(entry, units) for entry in entries)


def _override(entry: Entry, units: str | None) -> Override:
    file, test, exclude = (entry.cells.get(column, "") for column in ("file", "test", "exclude"))
    test = re.sub(r"[.,]0*$", "", test)  # a spreadsheet may write 2 as 2.0
    if not file:
        raise InputError(f'{entry.place} names no file. Fill in the "file" column.')
    if test and not (test.isdecimal() and len(test) <= _MOST_DIGITS and int(test) > 0):
        raise InputError(f"{entry.place}: test {quoted(test)} is not a test's number. Give the one in slug inspect.")
    if exclude.lower() not in _YES + _NO:
        raise InputError(f"{entry.place}: exclude is {quoted(exclude)}. Write yes, or leave it empty.")
    return Override(
        place=entry.place,
        file=file,
        test=int(test) if test else None,
        start=entry.quantity("start", "time"),
        end=entry.quantity("end", "time"),
        static_level=entry.quantity("static_level", "level", units),
        method=entry.cells.get("method"),
        exclude=exclude.lower() in _YES,
        reason=entry.cells.get("reason", ""),
    )
