"""Predict a well's response from its conductivity, with the fullest model."""

import math
from dataclasses import dataclass

import numpy as np

from slugcli.detection.results import response_of
from slugcli.errors import InputError
from slugcli.methods.method import TYPICAL_STORAGE
from slugcli.models.aquifer import modes_of
from slugcli.models.response import damping_of, response
from slugcli.models.shape import hvorslev_shape, nominal_length, time_lag
from slugcli.record import Array
from slugcli.units import GRAVITY, Display
from slugcli.well import Well

RECOVERED = 0.05  # the share of H0 left when a test counts as over
TYPICAL_DISPLACEMENT = 0.5  # m
_MOST_ROWS = 100_000
_FASTEST = 0.125  # s between readings, for most loggers


@dataclass(frozen=True, eq=False)
class Prediction:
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
    notes: tuple[str, ...]


def simulate(well: Well, conductivity: float, show: Display, interval: float | None = None) -> Prediction:
    if not 1e-14 <= conductivity <= 10:
        raise InputError(
            f"--conductivity: {conductivity:g} m/s is not between 1e-14 and 10 m/s. Check it and its unit."
        )
    storage, length, modes = well.specific_storage or TYPICAL_STORAGE, nominal_length(well), modes_of(well)
    size = well.displacement or well.expected_displacement or TYPICAL_DISPLACEMENT
    notes = []
    if not well.specific_storage:
        notes.append(f"Specific storage is assumed to be {show.text(storage, 'storage', 2)}.")
    if not (well.displacement or well.slug_volume):
        notes.append(f"H0 is assumed to be {show.text(size, 'length', 2)}.")

    def curve(time: Array) -> Array:
        return response(time, well, modes, conductivity, storage, length)[:, 0]

    natural = math.sqrt(GRAVITY / length)
    lag = time_lag(well.storage_radius, well.open_length, hvorslev_shape(well).factor, conductivity)
    ratio, frequency = damping_of(well, modes, conductivity, storage, length) or (1.0, 0.0)
    period = 2 * math.pi / frequency if ratio < 0.95 else None  # with storage a pole never quite reaches 1
    ratio = ratio if period else max(lag * natural / 2, 1.0)
    pace = max(lag, 1 / (ratio * natural))
    times = np.geomspace(1e-5 * pace, 300 * pace, 3000)
    shares = curve(times)
    if ratio < 0.3:  # the grid may miss the crests
        shares = np.maximum(np.abs(shares), np.exp(-ratio * frequency / math.sqrt(1 - ratio**2) * times))
    duration, end = (float(times[np.flatnonzero(np.abs(shares) > x).max(initial=0)]) for x in (RECOVERED, 0.005))
    half_time = float(times[np.argmax(shares < 0.5 * shares[0])])
    ideal = min(half_time / 8, (period or math.inf) / 20)
    needed = _FASTEST if _FASTEST <= ideal < 0.2 else _round_down(ideal)
    if needed < _FASTEST:
        notes.append("Warning: few loggers read more than 8 times a second. Check that yours does.")
    step = max(needed, _round_down(2.5 * 1.5 * end / _MOST_ROWS)) if interval is None else interval
    if not 1.5 * end / _MOST_ROWS / 10 <= step <= end / 5:
        raise InputError(f"--interval: {step:g} s gives too many or too few readings. Give about {needed:g} s.")
    time = np.arange(0, 1.5 * end + step, step)
    level = size * np.concatenate([curve(part) for part in np.array_split(time, len(time) // 20_000 + 1)])
    return Prediction(
        response_of(ratio), ratio, period, duration, needed, size, storage, length, time, level, tuple(notes)
    )


def _round_down(value: float) -> float:
    """To 1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(value))
    return max(step * power for step in (1, 2, 5) if step * power <= value * (1 + 1e-9))
