"""Errors that carry more than their text."""

import pickle

import pytest

from slugcli import Well
from slugcli.errors import InputError, WellError

SOUND = {"casing_radius": 0.05, "screen_radius": 0.1, "screen_length": 2.0, "screen_bottom": 10.0}


@pytest.mark.parametrize(
    ("change", "option"),
    [
        ({"casing_radius": None}, "--casing-radius"),
        ({"anisotropy": -1.0}, "--anisotropy"),
        ({"water_depth": 11.0}, "--water-depth"),
        ({"aquifer_top": 9.0}, "--aquifer-top"),
        ({"sensor_depth": 11.0}, "--sensor-depth"),
    ],
)
def test_a_refused_well_keeps_its_problem_and_remedy_apart_across_processes(change, option):
    with pytest.raises(InputError) as caught:
        Well(**SOUND | change)
    error = pickle.loads(pickle.dumps(caught.value))
    assert isinstance(error, WellError)
    assert str(error) == str(caught.value) == f"{error.problem} {error.remedy}"
    assert option in error.remedy
    assert "--" not in error.problem
