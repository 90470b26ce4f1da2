"""A table as plain text, which the console and the report each lay out in their own way."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field


@dataclass(frozen=True)
class TextTable:
    """Cells that are already worded, with `notes` to go below them. A table without rows is not shown.

    `align` has "l" or "r" per column. `styles` marks rows by index as "strong", "faint" or "bad".
    """

    title: str
    headings: Sequence[str]
    align: str
    rows: Sequence[Sequence[str]]
    styles: Mapping[int, str] = field(default_factory=dict)
    notes: Sequence[str] = ()
