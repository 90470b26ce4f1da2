"""Predict a well's response from its conductivity, with the fullest model."""

import math
from dataclasses import dataclass

import numpy as np

from slugcli.detection.results import response_of
from slugcli.errors import InputError
from slugcli.methods.method import TYPICAL_STORAGE
from slugcli.models.aquifer import modes_of
from slugcli.models.model import CONDUCTIVITY, EFFECTIVE_LENGTH, SPECIFIC_STORAGE
from slugcli.models.response import StorageModel
from slugcli.models.shape import hvorslev_shape, nominal_length, time_lag
from slugcli.models.terms import WITH_INERTIA
from slugcli.notes import Note, Quantity, info, warning
from slugcli.record import Array
from slugcli.units import GRAVITY, round_down
from slugcli.well import Well

RECOVERED = 0.05  # the share of H0 left when a test counts as over
TYPICAL_DISPLACEMENT = 0.5  # m
_MOST_ROWS = 100_000
_FASTEST = 0.125  # s between readings, for most loggers
_NEXT_ROUND = 0.2  # s; the round interval above that
_SWINGS = 0.95  # the damping ratio below which there is a period; with storage, a pole never quite reaches 1
_MANY_CRESTS = 0.3  # the damping ratio below which a grid of times may miss the crests
_GONE = 0.005  # of H0, where the curve ends
_READINGS_TO_HALF, _READINGS_TO_A_PERIOD = 8, 20  # enough for a fit to tell the splash from the response


@dataclass(frozen=True, eq=False)
class Simulation:
    """A predicted test in SI: what to expect, how often to log, and the curve as `time` and `level`."""

    response: str
    damping_ratio: float
    period: float | None
    duration: float
    interval: float  # between readings
    displacement: float
    specific_storage: float
    effective_length: float
    time: Array
    level: Array
    remarks: tuple[Note, ...]


def simulate(well: Well, conductivity: float, interval: float | None = None) -> Simulation:
    """The response of a well with this K, read every `interval` seconds or else as often as it needs."""
    if not 1e-14 <= conductivity <= 10:
        raise InputError(
            f"--conductivity: {conductivity:g} m/s is not between 1e-14 and 10 m/s. Check it and its unit."
        )
    storage, length = well.specific_storage or TYPICAL_STORAGE, nominal_length(well)
    model = StorageModel(well, modes_of(well), WITH_INERTIA)
    values = {CONDUCTIVITY: conductivity, SPECIFIC_STORAGE: storage, EFFECTIVE_LENGTH: length}
    size = well.displacement or well.expected_displacement or TYPICAL_DISPLACEMENT
    notes = []
    if not well.specific_storage:
        notes.append(
            info("storage_assumed", "Specific storage is assumed to be ", Quantity(storage, "storage", 2), ".")
        )
    if not (well.displacement or well.slug_volume):
        notes.append(info("displacement_assumed", "H0 is assumed to be ", Quantity(size, "length", 2), "."))

    def curve(time: Array) -> Array:
        return model.predict(time, 1.0, values).level

    natural = math.sqrt(GRAVITY / length)
    lag = time_lag(well.storage_radius, well.open_length, hvorslev_shape(well).factor, conductivity)
    ratio, frequency = model.damping(values) or (1.0, 0.0)
    period = 2 * math.pi / frequency if ratio < _SWINGS else None
    ratio = ratio if period else max(lag * natural / 2, 1.0)
    pace = max(lag, 1 / (ratio * natural))
    times = np.geomspace(1e-5 * pace, 300 * pace, 3000)
    shares = curve(times)
    if ratio < _MANY_CRESTS:
        shares = np.maximum(np.abs(shares), np.exp(-ratio * frequency / math.sqrt(1 - ratio**2) * times))
    duration, end = (float(times[np.flatnonzero(np.abs(shares) > x).max(initial=0)]) for x in (RECOVERED, _GONE))
    half_time = float(times[np.argmax(shares < 0.5 * shares[0])])
    ideal = min(half_time / _READINGS_TO_HALF, (period or math.inf) / _READINGS_TO_A_PERIOD)
    needed = _FASTEST if _FASTEST <= ideal < _NEXT_ROUND else round_down(ideal)
    if needed < _FASTEST:
        notes.append(warning("fast_logging", "few loggers read more than 8 times a second. Check that yours does."))
    step = max(needed, round_down(2.5 * 1.5 * end / _MOST_ROWS)) if interval is None else interval
    if not 1.5 * end / _MOST_ROWS / 10 <= step <= end / 5:
        raise InputError(f"--interval: {step:g} s gives too many or too few readings. Give about {needed:g} s.")
    time = np.arange(0, 1.5 * end + step, step)
    level = size * np.concatenate([curve(part) for part in np.array_split(time, len(time) // 20_000 + 1)])
    return Simulation(
        response_of(ratio), ratio, period, duration, needed, size, storage, length, time, level, tuple(notes)
    )
