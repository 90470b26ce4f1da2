"""The clock time of records, and the order of tests across files."""

import pickle
from datetime import date, datetime, timedelta, timezone

import pytest

from slugcli import read_record
from slugcli.clock import Clock, clock_order
from tests.helpers import LOGGERS, TABLE, write
from tests.support.exports import BEGAN, WRITERS

HOUR = 3600.0
MARCH_OR_APRIL = (("dmy", date(2021, 3, 4)), ("mdy", date(2021, 4, 3)))


def on(day, hour, **fields):
    return Clock(hour * HOUR, (("ymd", date(2021, 3, day)),), style="iso", **fields)


def test_clock_holds_each_reading_and_pickles():
    clock = Clock(10 * HOUR, MARCH_OR_APRIL, utc_offset=-HOUR)
    zone = timezone(timedelta(hours=-1))
    assert clock.datetimes(60) == (datetime(2021, 3, 4, 10, 1, tzinfo=zone), datetime(2021, 4, 3, 10, 1, tzinfo=zone))
    assert pickle.loads(pickle.dumps(clock)) == clock


@pytest.mark.parametrize(
    ("moments", "expected"),
    [
        ([], []),
        ([(None, 5)], [0]),
        ([(None, 5), (on(4, 10), 0)], None),
        ([(on(4, 10), 2 * HOUR), (on(4, 11), 0), (on(4, 10), 0)], [2, 1, 0]),
        ([(on(4, 11), 0), (on(4, 10), HOUR)], [0, 1]),
        ([(Clock(HOUR, file="a"), 9), (Clock(HOUR, file="a"), 3)], [1, 0]),
        ([(Clock(HOUR, file="a"), 9), (Clock(HOUR, file="b"), 3)], None),
        ([(Clock(HOUR), 0), (on(4, 10), 0)], None),
        ([(Clock(11 * HOUR, MARCH_OR_APRIL), 0), (Clock(10 * HOUR, MARCH_OR_APRIL), 0)], [1, 0]),
        ([(Clock(HOUR, MARCH_OR_APRIL), 0), (on(1, 10), 0)], [1, 0]),
        ([(Clock(HOUR, MARCH_OR_APRIL), 0), (on(20, 10), 0)], None),
        ([(on(4, 10, utc_offset=-5 * HOUR), 0), (on(4, 12, utc_offset=0.0), 0)], [1, 0]),
        ([(on(4, 10, utc_offset=0.0), 0), (on(4, 20), 0)], None),
        ([(on(6, 10, utc_offset=0.0), 0), (on(4, 20), 0)], [1, 0]),
        ([(on(4, 10, zone_name="EST"), 0), (on(4, 10.5, zone_name="EDT"), 0)], None),
        ([(on(4, 12, margin=12 * HOUR), 0), (on(4, 20), 0)], None),
    ],
)
def test_order_is_given_only_when_settled(moments, expected):
    assert clock_order(moments) == expected


def read(text, name="record.csv", **options):
    return read_record(write(name, text), **options)


def stamped(*stamps, heading="Date Time", above="", **options):
    return read(f"{above}{heading};Level (m)\n" + "".join(f"{stamp};1.5\n" for stamp in stamps), **options).clock


def beside_elapsed(*rows, **options):
    lines = "".join(f"{stamp};{seconds};1.5\n" for stamp, seconds in rows)
    record = read("Date and Time;Seconds;Level (m)\n" + lines, **options)
    assert (record.time.tolist(), record.skipped_rows) == (sorted(seconds for _, seconds in rows), 0)
    return record.clock


def moments(clock):
    return [moment.isoformat(" ") for moment in clock.datetimes()]


@pytest.mark.parametrize("name", sorted(set(WRITERS) - {"table.csv"}))
def test_every_export_has_its_clock(name):
    clock = read_record(LOGGERS / name, level_unit="bar" if "keller" in name else None).clock
    assert [moment.replace(tzinfo=None) for moment in clock.datetimes()] == [BEGAN]
    assert clock.utc_offset == (-4 * HOUR if name == "hobo.csv" else None)


def test_elapsed_time_alone_has_no_clock():
    assert read_record(TABLE).clock is None
    assert stamped("00:01.5", "00:02.5", "00:03.5") is None
    assert stamped("0:01", "0:02", "0:03", heading="Time (min:s)") is None
    assert stamped("0:00:01", "0:00:02", "0:00:03", heading="Elapsed") is None


@pytest.mark.parametrize(
    ("stamps", "expected"),
    [
        (["4/3/2021 10:00:00", "4/3/2021 10:00:01"], ["2021-03-04 10:00:00", "2021-04-03 10:00:00"]),
        (["4/3/2021 23:59:58", "4/3/2021 23:59:59", "5/3/2021 00:00:00"], ["2021-03-04 23:59:58"]),
        (["5/3/2021 00:00:01", "5/3/2021 00:00:00", "4/3/2021 23:59:59"], ["2021-03-04 23:59:59"]),
        ([f"2021-03-04 10:00:0{second}" for second in (0, 1, 1, 2)], ["2021-03-04 10:00:00.500000"]),
        (["2021-03-28T01:59:59+01:00", "2021-03-28T03:00:00+02:00"], ["2021-03-28 01:59:59+01:00"]),
        (["2021-03-04T10:00:00Z", "2021-03-04T10:00:01Z"], ["2021-03-04 10:00:00+00:00"]),
        (["10:00:00", "10:00:01"], []),
    ],
)
def test_clock_from_stamps(stamps, expected):
    assert moments(stamped(*stamps)) == expected


def test_date_order_settles_the_clock():
    stamps = ("4/3/2021 10:00:00", "4/3/2021 10:00:01")
    assert moments(stamped(*stamps, date_order="mdy")) == ["2021-04-03 10:00:00"]
    assert moments(beside_elapsed(*zip(stamps, (0, 1)), date_order="dmy")) == ["2021-03-04 10:00:00"]


def test_twelve_hour_clock_leaves_the_half_day_open():
    assert stamped("2021-03-04 12:59:59", "2021-03-04 1:00:00").margin == 12 * HOUR


@pytest.mark.parametrize(
    ("heading", "above", "offset", "name"),
    [
        ("Date Time, GMT-04:00", "", -4 * HOUR, ""),
        ("Time (UTC+5:30)", "", 5.5 * HOUR, ""),
        ("time_utc", "", 0, ""),
        ("Time (CST)", "", None, "CST"),
        ("Time", "Time Offset = -06:00:00\n", -6 * HOUR, ""),
        ("Time", "Instrument number = UTC+2\n", 2 * HOUR, ""),
        ("Time", "Time Zone: Mountain Daylight Time\n", None, "Mountain Daylight Time"),
        ("Time", "Time Zone: (UTC-07:00) Mountain Time\n", None, "(UTC-07:00) Mountain Time"),
    ],
)
def test_stated_zone(heading, above, offset, name):
    clock = stamped("2021-03-04 10:00:00", "2021-03-04 10:00:01", heading=heading, above=above)
    assert (clock.utc_offset, clock.zone_name) == (offset, name)


@pytest.mark.parametrize(
    ("stamps", "seconds", "expected"),
    [
        (["13/3/2021 0:00:05", "13/3/2021 0:00:06"], [10, 11], "2021-03-12 23:59:55"),
        (["13/3/2021 10:00:01", "13/3/2021 10:00:00", "13/3/2021 10:00:00"], [1, 0.5, 0], "2021-03-13 10:00:00"),
        (["4/3/2021 23:59:59", "4/3/2021 23:59:59", "4/4/2021 0:00:00"], [0, 0.5, 1], "2021-04-03 23:59:59"),
        (["13/3/2021 18:00:00", "13/3/2021 10:00:01", "13/3/2021 10:00:02"], [0, 1, 2], "2021-03-13 10:00:00"),
        (["13/3/2021 10:00:00", "13/3/2021 1O:00:01", "13/3/2021 10:00:02"], [0, 1, 2], "2021-03-13 10:00:00"),
        (["33/3/2021 10:00:00", "13/3/2021 10:00:01", "13/3/2021 10:00:02"], [0, 1, 2], "2021-03-13 10:00:00"),
    ],
)
def test_clock_beside_elapsed_time(stamps, seconds, expected):
    assert moments(beside_elapsed(*zip(stamps, seconds))) == [expected]


def test_stamps_without_seconds_bracket_time_zero():
    clock = beside_elapsed(*((f"2021-03-04 10:0{(25 + t) // 60}", t) for t in range(0, 120, 10)))
    assert (clock.seconds - clock.margin, clock.seconds + clock.margin) == (10 * HOUR + 20, 10 * HOUR + 30)


def test_useless_stamps_beside_elapsed_time_give_no_clock():
    assert beside_elapsed(*((f"2021-03-{day} 10:00:00", day) for day in range(10, 20))) is None
    assert beside_elapsed(("33/33/2021 10:00:00", 0), ("33/33/2021 10:00:01", 1)) is None
    assert beside_elapsed(("59:58.0", 0), ("59:59.0", 1)) is None
    assert beside_elapsed(("2021-03-04 10:00:00", 10**14), ("2021-03-04 10:00:01", 10**14 + 1)) is None


def test_files_of_one_style_share_a_date_order():
    def order(*days, last_heading="Date Time"):
        headings = ["Date Time"] * (len(days) - 1) + [last_heading]
        clocks = [stamped(f"{day} 10:00:00", f"{day} 10:00:01", heading=title) for day, title in zip(days, headings)]
        return clock_order([(clock, 0.0) for clock in clocks])

    assert order("5/3/2021", "4/3/2021") == [1, 0]
    assert order("3/4/2021", "4/3/2021") is None
    assert order("3/4/2021", "4/3/2021", "13/3/2021") == [1, 2, 0]
    assert order("3/4/2021", "4/3/2021", "13/3/2021", last_heading="Another maker's") is None
    assert order("3/4/2021", "4/3/2021", "2021-01-01") is None
    assert order("3/20/2021", "13/3/2021") == [1, 0]
    assert order("3/20/2021", "13/3/2021", "4/3/2021") is None
