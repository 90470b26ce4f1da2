"""Dates and times of day, in their many spellings, to numbers.

Cells of one shape (the text with every digit made 0) hold their fields at the same places. Each shape is parsed once,
and its digits are then read for all its cells together.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from slugcli.record import Array

# The columns of what `to_fields` returns. The three parts of the date stay in their written order.
DATE, SECONDS, HALF_DAY, OFFSET = slice(0, 3), 3, 4, 5

_MONTH_NAMES = (
    "jan ene gen",
    "feb fev fév",
    "mar mär mrz mrt maa",
    "apr avr abr",
    "may mai mei mag",
    "jun juin giu",
    "jul juil lug",
    "aug aoû aou ago",
    "sep set",
    "oct okt ott out",
    "nov",
    "dec dez déc dic",
)
_STAMP = re.compile(
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +)?"
    r"(?:(?P<a>0{1,4}|[^\W\d_]{3,9})(?:st|nd|rd|th)?(?:[-/._]|\.? )"
    r"(?P<b>0{1,2}|[^\W\d_]{3,9})(?:st|nd|rd|th)?(?:[-/._]|[.,]? )(?P<c>0{1,4})(?![0:])\.?)?"
    r"(?:(?:^|,? +|[T_])(?:(?P<before>[ap])\.? ?m\.? +)?"
    r"(?P<hour>0{1,3})(?::|(?<=[ T]00)\.(?=00\.00)|(?<=[ T]0)\.(?=00\.00))(?P<minute>00?)"
    r"(?:(?::|\.(?=00(?:[ .,]|$))(?<=0\.00\.))(?P<second>00?))?(?:(?:[.,]|:(?=000))(?P<fraction>0{1,9}))?"
    r"(?: *(?P<after>[ap])\.? ?m\.?)?"
    r"(?: *(?:z|utc|gmt|[a-z]{1,2}[sde]t)?(?:(?P<sign>[-+])(?P<zone>00?)(?::?(?P<zone_minute>00))?)?))?",
    re.IGNORECASE,
)
_SHAPE = str.maketrans("123456789\xa0\u202f", "000000000  ")


@dataclass(frozen=True)
class Layout:
    """Where a shape keeps its digits, and what its words mean."""

    spans: dict[str, tuple[int, int]]
    month: tuple[int, int] | None  # the place in the date and the number of a month that is spelt out
    half_day: int  # 0 on a 24-hour clock, 1 for AM, 2 for PM
    zone_sign: int

    @property
    def has_date(self) -> bool:
        return "c" in self.spans

    @property
    def has_time(self) -> bool:
        return "hour" in self.spans

    @property
    def two_parts(self) -> bool:
        """Whether it may be either hh:mm or mm:ss."""
        return self.has_time and not (self.has_date or self.half_day or {"second", "fraction"} & set(self.spans))

    @property
    def orders(self) -> set[str]:
        """The orders of day, month and year that this shape allows."""
        widths = [self.spans[key][1] - self.spans[key][0] if key in self.spans else 0 for key in "abc"]
        return {
            order
            for order in ("ymd", "dmy", "mdy")
            if widths[order.index("y")] in (2, 4)
            and max(widths[order.index("d")], widths[order.index("m")]) <= 2
            and (self.month is None or self.month[0] == order.index("m"))
        }


def shape_of(cell: str) -> str:
    return cell.translate(_SHAPE)


@lru_cache(maxsize=4096)
def layout_of(shape: str) -> Layout | None:
    text = shape.strip()
    match = _STAMP.fullmatch(text) if 0 < len(text) < 60 else None
    if not match or not (match["c"] or match["hour"]):
        return None
    shift = shape.index(text)
    spans = {
        key: (match.start(key) + shift, match.end(key) + shift)
        for key, value in match.groupdict().items()
        if value and value[0] == "0"
    }
    month = None
    for place, key in enumerate("ab"):
        if match[key] and key not in spans:
            word = match[key].lower()
            numbers = [n for n, names in enumerate(_MONTH_NAMES, 1) if word.startswith(tuple(names.split()))]
            if month or not numbers:
                return None
            month = (place, numbers[0])
    if match["c"] and not month and " " in text[match.start("a") : match.start("c")].replace(". ", ""):
        return None
    half_day = {"": 0, "a": 1, "p": 2}[(match["before"] or match["after"] or "").lower()]
    layout = Layout(spans, month, half_day, -1 if match["sign"] == "-" else 1)
    return layout if not layout.has_date or layout.orders else None


def to_fields(cells: Sequence[str], minutes_first: bool = False) -> tuple[Array, list[Layout]]:
    """A row of fields per cell, NaN where the cell has no such field or is no stamp, and the layouts that were met."""
    fields = np.full((len(cells), 6), np.nan)
    shapes = shape_of("\0".join(cells)).split("\0")
    if len(shapes) != len(cells):
        shapes = [shape_of(cell) for cell in cells]
    numbers = {shape: number for number, shape in enumerate(dict.fromkeys(shapes))}
    groups = np.fromiter(map(numbers.__getitem__, shapes), int, len(shapes)) if len(numbers) > 1 else None
    layouts = []
    for shape, number in numbers.items():
        layout = layout_of(shape)
        if layout is None:
            continue
        rows = slice(None) if groups is None else np.flatnonzero(groups == number)
        chosen = cells if isinstance(rows, slice) else [cells[row] for row in rows.tolist()]
        characters = np.frombuffer("".join(chosen).encode("ascii", "replace"), np.uint8).reshape(len(chosen), -1)
        fields[rows] = _read_digits(characters, layout, minutes_first)
        layouts.append(layout)
    return fields, layouts


def _read_digits(characters: np.ndarray, layout: Layout, minutes_first: bool) -> Array:
    def number(key: str) -> Array:
        begin, end = layout.spans.get(key, (0, 0))
        value = np.zeros(len(characters))
        for place in range(begin, end):
            value = value * 10 + (characters[:, place] - 48)
        return value / 10 ** (end - begin) if key == "fraction" else value

    fields = np.full((len(characters), 6), np.nan)
    if layout.has_date:
        fields[:, DATE] = np.stack([number(key) for key in "abc"], axis=1)
        if layout.month:
            fields[:, layout.month[0]] = layout.month[1]
    if layout.has_time:
        hour, minute, second = number("hour"), number("minute"), number("second")
        valid = (minute < 60) & (second < 61) & (hour <= (12 if layout.half_day else 24 if layout.has_date else 999))
        if "second" not in layout.spans and ("fraction" in layout.spans or (layout.two_parts and minutes_first)):
            hour, minute, second = 0 * hour, hour, minute
        if layout.half_day:
            hour = hour % 12 + 12 * (layout.half_day - 1)
        fields[:, SECONDS] = np.where(valid, hour * 3600 + minute * 60 + second + number("fraction"), np.nan)
        fields[~valid, DATE] = np.nan
        fields[:, HALF_DAY] = layout.half_day
        fields[:, OFFSET] = layout.zone_sign * (number("zone") * 3600 + number("zone_minute") * 60)
    return fields
