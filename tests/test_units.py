import pytest

from slugcli.errors import InputError
from slugcli.units import Display, figure, parse_quantity
from tests.helpers import well_with


@pytest.mark.parametrize(
    ("text", "kind", "value"),
    [
        ("2in", "length", 0.0508),
        ("0,05 M", "length", 0.05),
        ("0", "length", 0),
        ("3e-6/ft", "storage", 9.8425e-6),
        ("805cm³", "volume", 8.05e-4),
        ("788m3/d", "rate", 9.1204e-3),
        ("1170gpm", "rate", 0.073816),
        ("3h", "time", 10800),
        ("1psi", "level", 0.70307),
        ("5000gpd/ft", "transmissivity", 7.1871e-4),
    ],
)
def test_quantity(text, kind, value):
    assert parse_quantity(text, kind, "here") == pytest.approx(value, rel=1e-4)


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("2", "has no unit"),
        ("2kg", "not a unit"),
        ("nan", "not a number"),
        ("1e400m", "range"),
        ("1,200m", "thousands"),
    ],
)
def test_quantity_is_never_guessed(text, problem):
    with pytest.raises(InputError, match=f"--screen-length: .*{problem}"):
        parse_quantity(text, "length", "--screen-length")


def test_display():
    assert [figure(value) for value in (9.996, 122.02, 24812, 4.3e-4)] == ["10.0", "122", "24800", "4.30e-04"]
    assert Display("ft").text(4.3046e-4, "conductivity") == "122 ft/d"


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"aquifer_bottom": 18}, r"screen bottom \(20 m\) is below the aquifer bottom \(18 m\)"),
        ({"water_depth": 21}, "dry"),
        ({"aquifer_top": 19}, "above the aquifer top"),
        ({"aquifer_top": 5, "water_depth": 6}, "not confined"),
        ({"casing_radius": -1}, "--casing-radius"),
        ({"anisotropy": float("nan")}, "--anisotropy"),
        ({"sensor_depth": 25}, "--sensor-depth"),
    ],
)
def test_impossible_well(changes, message):
    with pytest.raises(InputError, match=message):
        well_with(**changes)
