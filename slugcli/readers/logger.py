"""A source to a `Record`."""

import gc
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from slugcli.errors import InputError, NotDataError, quoted
from slugcli.notes import Note, info
from slugcli.readers import clock
from slugcli.readers.cells import EMPTY, NUMBER, column_mark, kind_of, tidy, to_numbers
from slugcli.readers.columns import Columns, Reading, choose_columns, label
from slugcli.readers.grid import BLANKS, EvenRows, Row, column_of, workbook_grids
from slugcli.readers.source import Source
from slugcli.readers.table import Table, find_table
from slugcli.readers.timeline import DATE_ORDERS, elapsed_seconds, put_in_order
from slugcli.readers.vendors import PLAIN, Vendor, header_of, vendor_of
from slugcli.record import Array, Indices, Record
from slugcli.units import require_unit


def read_table(source: Source, notes: list[Note]) -> tuple[Table, Vendor]:
    if source.workbook is None:
        vendor = vendor_of(source.text)
        table = find_table(vendor.grid(source.text, source.name), source.name, vendor.anchor, vendor.below)
        return vendor.adjust(table), vendor
    tables = []
    for grid in workbook_grids(source.workbook, source.name):
        vendor = vendor_of("\n".join(",".join(row) for row in grid.head))
        try:
            table = find_table(grid, source.name, vendor.anchor, vendor.below)
        except NotDataError:
            continue
        tables.append((vendor.adjust(table), vendor))
    if len(tables) > 1:  # a sheet of notes or of well data may hold a few rows of numbers
        tables = [found for found in tables if len(found[0].grid.head) - found[0].first > 7] or tables
    if not tables:
        raise NotDataError(f"{source.name} holds no readings on any sheet. It needs a time column and a level column.")
    if len(tables) > 1:
        titles = ", ".join(quoted(table.grid.sheet) for table, _ in tables)
        raise InputError(f"{source.name} has readings on several sheets ({titles}). Save each as a file of its own.")
    notes.append(info("sheet", f"The readings are from sheet {quoted(tables[0][0].grid.sheet)}."))
    return tables[0]


def read_header(source: Source) -> dict[str, str]:
    table, vendor = read_table(source, [])
    return header_of(table.grid.head[: table.first], table.headings, vendor)


def read_record(source: Source, reading: Reading) -> Record:
    notes: list[Note] = []
    with _no_collection():
        table, vendor = read_table(source, notes)
        columns = choose_columns(table, reading, source.name, vendor is not PLAIN, notes)
        body = Body(table, source.name)
        lines, level, count, fields = body.read(columns.level, columns.count, columns.stamps, columns.minutes_first)
    if not len(lines):
        raise InputError(
            f"{source.name} holds no water-level readings in column {label(table, columns.level)}. "
            "Export the level, depth or pressure channel, or name it with --level-column."
        )

    def place(index: int) -> str:
        cells = body.cells_at(int(lines[index]), columns.stamps or (columns.count or 0,))
        return f"{body.place(int(lines[index]))}: {quoted(cells)}"

    time = count * columns.count_unit
    if columns.stamps:
        time = np.round(time + elapsed_seconds(fields, body.orders, reading.date_order, place, notes), 6)
    time, level = put_in_order(time, level, place, notes)
    if columns.stamps:
        time = np.round(time - time[0], 6)
    sense = -1 if columns.level_is in ("depth", "drawdown") else 1
    return Record(
        time=time,
        level=level * sense * require_unit(columns.level_unit, "level", source.name),
        source=source.name,
        format="workbook" if source.workbook and vendor is PLAIN else vendor.name,
        level_is=columns.level_is,
        time_column=_time_label(table, columns),
        time_unit=columns.time_unit,
        level_column=table.headings[columns.level] or f"column {columns.level + 1}",
        level_unit=columns.level_unit,
        skipped_rows=body.skipped,
        began=body.cells_at(int(lines[0]), columns.stamps) if columns.stamps else None,
        header=header_of(table.grid.head[: table.first], table.headings, vendor),
        checksum=source.checksum,
        remarks=tuple(notes),
    )


def _time_label(table: Table, columns: Columns) -> str:
    used = [*columns.stamps, *([] if columns.count is None else [columns.count])]
    return " + ".join(table.headings[column] or f"column {column + 1}" for column in used)


@contextmanager
def _no_collection() -> Iterator[None]:
    """Millions of short-lived rows would have the cycle collector running for most of the time, to no end."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


class Body:
    """Reads chosen columns from the rows of a table, a block at a time."""

    def __init__(self, table: Table, name: str) -> None:
        self.table, self.name = table, name
        self.skipped = 0
        self.orders = set(DATE_ORDERS)
        self.marks: dict[int, str | None] = {}

    def place(self, line: int) -> str:
        return f"{self.name}, {self.table.grid.row_word} {line}"

    def cells_at(self, line: int, columns: Sequence[int]) -> str:
        grid = self.table.grid
        blocks = [(1, grid.head)] if line <= len(grid.head) else grid.blocks()
        row = next(rows[line - first] for first, rows in blocks if line < first + len(rows))
        return " ".join(row[column].strip() for column in columns)

    def read(
        self, level: int, count: int | None, stamps: Sequence[int] = (), minutes_first: bool = False
    ) -> tuple[Indices, Array, Array, Array]:
        """Line numbers, levels, counts and clock fields of the rows that have both a level and a time."""
        parts = []
        for first, rows in self.table.grid.blocks():
            skip = max(self.table.first + 1 - first, 0)
            lines, rows = self._whole(first + skip, rows[skip:] if skip else rows, max(level, count or 0, *stamps))
            parts.append(self._block(lines, rows, level, count, stamps, minutes_first))
        lines, levels, counts, fields = (np.concatenate(columns) for columns in zip(*parts))
        return lines, levels, counts, fields

    def _whole(self, first: int, rows: Sequence[Row], last: int) -> tuple[Indices, Sequence[Row]]:
        """Leave out blank and cut rows. Between blanks, a missing cell would shift its neighbour into its place."""
        width, separator = len(self.table.kinds), self.table.grid.separator
        filled = max(column for column, kind in enumerate(self.table.kinds) if kind in ("number", "stamp")) + 1
        even = isinstance(rows, EvenRows)
        lengths = np.full(len(rows), len(rows[0])) if even else np.fromiter(map(len, rows), int, len(rows))
        whole = lengths >= (max(filled, last + 1) if separator == BLANKS else last + 1)
        if separator == "," and filled == width:
            for index in np.flatnonzero(lengths > width).tolist():
                if kind_of(rows[index][width]) == NUMBER and "." not in rows[index][last]:
                    raise InputError(
                        f"{self.place(first + index)}: {quoted(','.join(rows[index]))} has more cells than the other "
                        "rows, perhaps from a decimal comma. Write the number with a point."
                    )
        if whole.all():
            return first + np.arange(len(rows)), rows
        self._count_skipped(rows, np.flatnonzero(~whole))
        return first + np.flatnonzero(whole), [rows[index] for index in np.flatnonzero(whole).tolist()]

    def _count_skipped(self, rows: Sequence[Row], indices: Indices) -> None:
        texts = (" ".join(rows[index]).strip() for index in indices.tolist())
        self.skipped += sum(bool(text) and not text.upper().startswith("END OF DATA") for text in texts)

    def _block(
        self,
        lines: Indices,
        rows: Sequence[Row],
        level: int,
        count: int | None,
        stamps: Sequence[int],
        minutes_first: bool,
    ) -> tuple[Indices, Array, Array, Array]:
        def place(index: int) -> str:
            return self.place(int(lines[index]))

        faults: dict[int, tuple[int, str]] = {}
        counts = np.zeros(len(rows)) if count is None else self._numbers(rows, count, place, faults)
        fields = np.full((len(rows), 6 if stamps else 0), np.nan)
        timed = ~np.isnan(counts)
        for column in stamps:
            cells = column_of(rows, column)
            if not (joined := "".join(cells)).isascii() or "'" in joined:
                cells = list(map(tidy, cells))
            found, layouts = clock.to_fields(cells, minutes_first)
            dated = [layout.orders for layout in layouts if layout.has_date]
            self.orders.intersection_update(*dated)
            unread = np.isnan(found[:, 0 if dated and column == stamps[0] else clock.SECONDS])
            for index in np.flatnonzero(unread).tolist():
                if kind_of(cells[index]) != EMPTY:
                    faults[index] = (column, "a date or time like those of the other rows")
            timed &= ~unread
            fields = np.where(np.isnan(fields), found, fields)
        levels = self._numbers(rows, level, place, faults)
        key = stamps[0] if stamps else count or 0
        for index, (column, wanted) in sorted(faults.items()):
            # Repeated headings, comments and footers such as "Mean" begin with a word where the time should be.
            start = rows[index][key].strip()
            if timed[index] or any(map(str.isdigit, start[:3])) and not start.startswith("#"):
                raise InputError(
                    f"{place(index)}: {quoted(rows[index][column])} in column {label(self.table, column)} "
                    f"is not {wanted}. Correct the cell or empty it."
                )
        kept = timed & ~np.isnan(levels)
        self._count_skipped(rows, np.flatnonzero(~kept))
        return lines[kept], levels[kept], counts[kept], fields[kept]

    def _numbers(
        self, rows: Sequence[Row], column: int, place: Callable[[int], str], faults: dict[int, tuple[int, str]]
    ) -> Array:
        cells = column_of(rows, column)
        if not self.marks.get(column):
            joined = "".join(cells)
            if "," in joined or "." in joined:
                marked = [index for index, cell in enumerate(cells) if "," in cell or "." in cell]
                picks = sorted({*marked[:: len(marked) // 20 + 1], *range(max(marked[0] - 3, 0), marked[0])})
                picks += range(marked[-1] + 1, len(cells))[:3]
                others = [cell for row in rows[:20] for cell in row]
                self.marks[column] = column_mark([cells[i] for i in picks], others, lambda i: place(picks[i]))
        values, bad = to_numbers(cells, self.marks.get(column))
        faults.update({index: (column, "a number") for index in bad if index not in faults})
        return values
