"""A table as plain text, which the console and the report each lay out in their own way."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace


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

    def with_column(self, index: int, heading: str, cells: Sequence[str]) -> "TextTable":
        """The table with one more column, aligned right, at this index."""
        return replace(
            self,
            headings=(*self.headings[:index], heading, *self.headings[index:]),
            align=f"{self.align[:index]}r{self.align[index:]}",
            rows=[(*row[:index], cell, *row[index:]) for row, cell in zip(self.rows, cells)],
        )
