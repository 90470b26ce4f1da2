"""A source to a `Record`."""

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from slugcli.errors import InputError, NotDataError, quoted
from slugcli.notes import Note, info
from slugcli.readers.body import Body, Wanted
from slugcli.readers.cells import STAMP
from slugcli.readers.channels import find_channels
from slugcli.readers.columns import Columns, Reading, choose_columns, label
from slugcli.readers.grid import workbook_grids
from slugcli.readers.headings import parse_heading
from slugcli.readers.rewriting import with_zone_column, without_cell_units
from slugcli.readers.source import Source
from slugcli.readers.table import Table, find_table
from slugcli.readers.time_columns import date_and_time
from slugcli.readers.time_numbers import with_plain_time
from slugcli.readers.time_zero import with_stated_zone
from slugcli.readers.timing import timing
from slugcli.readers.vendors import PLAIN, Vendor, header_of, vendor_of
from slugcli.record import Record
from slugcli.units import require_unit

_FEW_ROWS = 7  # a sheet of notes or of well data may hold so many rows of numbers without being a record


def read_table(source: Source, notes: list[Note]) -> tuple[Table, Vendor]:
    """The table of readings in a file, or on the one sheet of a workbook that has one, and whose export it is."""
    if source.workbook is None:
        vendor = vendor_of(source.text)
        table = find_table(vendor.grid(source.text, source.name), source.name, vendor.anchor, vendor.below)
        return vendor.adjust(table), vendor
    sheets = []
    for grid in workbook_grids(source.workbook, source.name):
        vendor = vendor_of("\n".join(",".join(row) for row in grid.head))
        try:
            table = find_table(grid, source.name, vendor.anchor, vendor.below)
        except NotDataError:
            continue
        sheets.append((vendor.adjust(table), vendor))
    long_sheets = [(table, vendor) for table, vendor in sheets if len(table.grid.head) - table.first > _FEW_ROWS]
    sheets = long_sheets or sheets
    if not sheets:
        raise NotDataError(f"{source.name} holds no readings on any sheet. It needs a time column and a level column.")
    if len(sheets) > 1:
        titles = ", ".join(quoted(table.grid.sheet) for table, _ in sheets)
        raise InputError(f"{source.name} has readings on several sheets ({titles}). Save each as a file of its own.")
    table, vendor = sheets[0]
    notes.append(info("sheet", f"The readings are from sheet {quoted(table.grid.sheet)}."))
    return table, vendor


def read_header(source: Source) -> dict[str, str]:
    """What `Record.header` would be, without the work of reading the rows."""
    return header_of(*read_table(source, []))


def read_record(source: Source, reading: Reading) -> Record:
    """The readings of a logger's export or a plain table, in SI and in time order."""
    notes: list[Note] = []
    with _no_collection():
        table, vendor = read_table(source, notes)
        table = with_zone_column(with_plain_time(without_cell_units(table, source.name, notes), notes))
        columns = choose_columns(table, reading, source.name, vendor is not PLAIN, notes)
        channels = find_channels(table, taken={columns.level, columns.count, *columns.stamps})
        wanted = Wanted(
            level=columns.level,
            count=columns.count,
            stamps=columns.stamps,
            minutes_first=columns.minutes_first,
            channels=[found.column for found in channels],
            spare_stamps=_spare_stamps(table, columns),
        )
        body = Body(table, source.name, wanted)
        readings = body.read()
    if not len(readings.lines):
        raise InputError(
            f"{source.name} holds no water-level readings in column {label(table, columns.level)}. "
            "Export the level, depth or pressure channel, or name it with --level-column."
        )
    if body.codes:
        codes = ", ".join(f"{code:.10g}" for code in sorted(set(body.codes)))
        notes.append(info("no_reading", f"Rows skipped for a logger's no-reading code ({codes}): {len(body.codes)}."))
    time, in_order, clock = timing(body, readings, columns, reading, notes)
    if clock is not None:
        clock = with_stated_zone(clock, table, wanted.stamps or wanted.spare_stamps)
        # Plain tables may come from any program; only their headings show that two come from the same.
        maker = ",".join(table.headings) if vendor is PLAIN else vendor.name
        clock = replace(clock, style=f"{maker} {clock.style}", file=source.checksum)
    level = readings.levels[in_order] * require_unit(columns.level_unit, "level", source.name)
    if columns.level_is in ("depth", "drawdown"):
        level = -level
    values = {found.channel: found.convert(cells) for found, cells in zip(channels, readings.channels[in_order].T)}
    time_columns = [column for column in (*columns.stamps, columns.count) if column is not None]
    return Record(
        time=time,
        level=level,
        source=source.name,
        format="workbook" if source.workbook and vendor is PLAIN else vendor.name,
        level_is=columns.level_is,
        time_column=_titles(table, time_columns),
        time_unit=columns.time_unit,
        level_column=_titles(table, [columns.level]),
        level_unit=columns.level_unit,
        datum=parse_heading(table.headings[columns.level]).datum,
        skipped_rows=body.skipped,
        began=body.cells_at(int(readings.lines[0]), columns.stamps) if columns.stamps else None,
        header=header_of(table, vendor),
        checksum=source.checksum,
        remarks=tuple(notes),
        clock=clock,
        channels={channel: series for channel, series in values.items() if not np.isnan(series).all()},
    )


def _spare_stamps(table: Table, columns: Columns) -> tuple[int, ...]:
    """The columns of date and time in a table that is timed by another column."""
    if columns.stamps:
        return ()
    return date_and_time(table, [column for column, kind in enumerate(table.kinds) if kind == STAMP])


def _titles(table: Table, columns: Sequence[int]) -> str:
    return " + ".join(table.headings[column] or f"column {column + 1}" for column in columns)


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
