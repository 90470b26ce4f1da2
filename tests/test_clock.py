"""The clock time of records, and the order of tests across files."""

import pickle
from datetime import date, datetime, timedelta, timezone

import pytest

from slugcli.clock import Clock, clock_order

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
