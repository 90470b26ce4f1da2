"""Stamps to elapsed seconds: the order of the date, midnight, and rows that share a stamp."""

from collections.abc import Callable

import numpy as np

from slugcli.errors import InputError
from slugcli.notes import Note, info
from slugcli.readers.clock import DATE, HALF_DAY, OFFSET, SECONDS
from slugcli.record import Array
from slugcli.units import DAY, duration

Place = Callable[[int], str]
DATE_ORDERS = {"ymd": "year first", "dmy": "day first", "mdy": "month first"}


def elapsed_seconds(fields: Array, orders: set[str], chosen: str | None, place: Place, notes: list[Note]) -> Array:
    """Seconds since the first row, from the fields of `clock.to_fields`."""
    seconds = _repair_half_days(np.nan_to_num(fields[:, SECONDS]), fields, notes) - np.nan_to_num(fields[:, OFFSET])
    if np.isnan(fields[0, 0]):
        seconds[1:] += DAY * np.cumsum(np.diff(seconds) < -DAY / 2)
        return seconds - seconds[0]
    changes = np.flatnonzero(np.any(np.diff(fields[:, DATE], axis=0, prepend=-1.0) != 0, axis=1))
    if chosen in orders:
        orders = {chosen}
    readings, first_bad = {}, 0
    for order in sorted(orders):
        days = _day_numbers(fields[changes, DATE], order)
        if np.isnan(days).any():
            first_bad = max(first_bad, int(changes[np.argmax(np.isnan(days))]))
        else:
            readings[order] = np.repeat(days - days[0], np.diff(changes, append=len(fields))) * DAY + seconds
    if not readings:
        raise InputError(
            f"{place(first_bad)} is not a date in the order of the other rows. Correct it or --date-order."
        )
    time = _settle(readings, changes[1:], place, notes)
    return time - time[0]


def _day_numbers(dates: Array, order: str) -> Array:
    year, month, day = (dates[:, order.index(letter)].astype(int) for letter in "ymd")
    year = np.where(year < 100, year + np.where(year < 70, 2000, 1900), year)
    months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    first, following = (value.astype("datetime64[D]").astype(int) for value in (months, months + 1))
    return np.where((month >= 1) & (month <= 12) & (day >= 1) & (day <= following - first), first + day - 1.0, np.nan)


def _settle(readings: dict[str, Array], changes: np.ndarray, place: Place, notes: list[Note]) -> Array:
    """The one reading of the dates that the rows allow."""

    def agree(times: dict[str, Array]) -> bool:
        first = next(iter(times.values()))
        return all(np.array_equal(first, other) for other in times.values())

    steps = {order: np.diff(time) for order, time in readings.items()}
    ordered = {order: time for order, time in readings.items() if (steps[order] >= 0).all()} or readings
    if agree(ordered):
        return next(iter(ordered.values()))
    within_days = np.abs(np.delete(next(iter(steps.values())), changes - 1))
    usual = 2 * within_days.max() if len(within_days) else DAY
    unbroken = {order: time for order, time in ordered.items() if np.abs(steps[order][changes - 1]).max() <= usual}
    if unbroken and agree(unbroken):
        order = next(iter(unbroken))
        notes.append(
            info("date-order", f"Dates are read {DATE_ORDERS[order]}: any other order puts a long gap at midnight.")
        )
        return unbroken[order]
    choices = " or ".join(
        f"--date-order {order} ({DATE_ORDERS[order]}, {duration(float(np.ptp(time)))} in all)"
        for order, time in ordered.items()
    )
    raise InputError(f"{place(int(changes[0]))}: the order of day and month is ambiguous. Give {choices}.")


def _repair_half_days(seconds: Array, fields: Array, notes: list[Note]) -> Array:
    """Carry a 12-hour clock that has no AM or PM on from 12:59 to 1:00."""
    steps = np.diff(seconds)
    if np.nansum(fields[:, HALF_DAY]) or seconds.min() < 3600 or seconds.max() >= 13 * 3600:
        return seconds
    wraps = (seconds[:-1] >= 12 * 3600) & (seconds[1:] < 2 * 3600)
    same_date = np.isnan(fields[0, 0]) or (fields[:, DATE] == fields[0, DATE]).all()
    if not (wraps.any() and same_date and (steps[~wraps] >= 0).all()):
        return seconds
    notes.append(
        info(
            "twelve-hour-clock", "The times run from 12:59 to 1:00 without AM or PM; they are read as a 12-hour clock."
        )
    )
    return seconds + DAY / 2 * np.concatenate([[0], np.cumsum(wraps)])


def put_in_order(time: Array, level: Array, place: Place, notes: list[Note]) -> tuple[Array, Array]:
    """Strictly rising times: a file listed newest first is turned round, and rows of one stamp are spread out."""
    steps = np.diff(time)
    if len(steps) and not steps.any():
        raise InputError(f"{place(0)}: every row has this time. Export the file with seconds, or give --time-column.")
    if (steps < 0).any():
        if (steps > 0).any():
            row = int(np.argmax(steps < 0))
            raise InputError(
                f"{place(row + 1)}: time goes back by {duration(-steps[row])}. Correct the row, or split the file "
                "here if the clock was reset or two records were joined."
            )
        notes.append(info("newest-first", "The rows are listed newest first; they are read in time order."))
        time, level = time[::-1], level[::-1]
    firsts = np.flatnonzero(np.diff(time, prepend=-np.inf))
    if len(firsts) == len(time):
        return time, level
    counts, gaps = np.diff(firsts, append=len(time)), np.diff(time[firsts])
    tick = float(np.median(gaps[counts[:-1] > 1])) if (counts[:-1] > 1).any() else float(gaps[-1])
    slots, lead = counts.astype(float), np.zeros(len(counts))
    if len(counts) > 2:  # logging begins and ends part-way through a stamp
        slots[0], slots[-1] = max(counts[0], counts[1]), max(counts[-1], counts[-2])
        lead[0] = slots[0] - counts[0]
    spacing = np.minimum(np.append(gaps, tick), tick) / slots
    place_in_stamp = np.arange(len(time)) - np.repeat(firsts - lead, counts)
    notes.append(
        info(
            "shared-stamps",
            f"Up to {counts.max()} rows share a time stamp; they are spread evenly over its {duration(tick)}.",
        )
    )
    return time + place_in_stamp * np.repeat(spacing, counts), level
