"""The time of each reading, from the cells that give it."""

import numpy as np

from slugcli.clock import Clock
from slugcli.errors import quoted
from slugcli.notes import Note
from slugcli.readers.body import Body, Readings
from slugcli.readers.columns import Columns
from slugcli.readers.time_zero import clock_beside_elapsed, clock_of_stamps
from slugcli.readers.timeline import elapsed_seconds, spread_shared_stamps, time_order
from slugcli.record import Array

_TIME_DECIMALS = 6  # no logger stamps finer than a microsecond, so what lies below is rounding error


def timing(
    body: Body, readings: Readings, columns: Columns, date_order: str | None, notes: list[Note]
) -> tuple[Array, slice, Clock | None]:
    """Strictly rising times, the slice that puts the rows in their order, and the clock time of time 0."""

    def place(index: int) -> str:
        line = int(readings.lines[index])
        return f"{body.place(line)}: {quoted(body.cells_at(line, columns.stamps or (columns.count or 0,)))}"

    time = readings.counts * columns.count_unit
    if not columns.stamps:  # elapsed time keeps its own zero
        in_order = time_order(time, place, notes)
        elapsed = readings.spare_counts * columns.count_unit
        clock = clock_beside_elapsed(readings.spare_fields, body.layouts, elapsed, date_order)
        return spread_shared_stamps(time[in_order], notes), in_order, clock
    since_first_row, orders = elapsed_seconds(readings.fields, body.orders, date_order, place, notes)
    time = np.round(time + since_first_row, _TIME_DECIMALS)
    in_order = time_order(time, place, notes)
    time = spread_shared_stamps(time[in_order], notes)
    is_stopwatch = columns.minutes_first or "elapsed" in body.table.headings[columns.stamps[0]].lower()
    clock = None if is_stopwatch else clock_of_stamps(readings.fields, body.layouts, orders, shift=float(time[0]))
    return np.round(time - time[0], _TIME_DECIMALS), in_order, clock
