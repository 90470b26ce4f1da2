"""What detection returns."""

from dataclasses import dataclass

import numpy as np

from slugcli.detection.rough_fit import RoughFit
from slugcli.models.van_der_kamp import CRITICAL_DAMPING
from slugcli.notes import Note, Remarked
from slugcli.record import Array


@dataclass(frozen=True, eq=False, kw_only=True)
class SlugTest(Remarked):
    """One slug test in SI. `time` and `height` (above the static level) are its clean window."""

    start: float
    static_level: float
    displacement: float  # H0; positive when the level jumped up
    time: Array
    height: Array
    bracket: tuple[float, float]  # the true start lies within it
    noise: float
    rough_fit: RoughFit  # of `height`
    splash: tuple[Array, Array] = (np.zeros(0), np.zeros(0))  # the times and heights before the clean window
    static_error: float = 0.0  # how far off the static level may be; 0 holds it
    drift_error: float = 0.0  # the same for drift over the window
    drift: float = 0.0  # m/s, already taken out of `height`
    leftover: float = 0.0  # displacement still there from earlier tests
    earlier: tuple[tuple[float, float], ...] = ()  # their starts and H0
    recovered: float = 1.0  # the share of H0 gone by the end of the window
    remarks: tuple[Note, ...] = ()

    @property
    def direction(self) -> str:
        return "falling" if self.displacement > 0 else "rising"

    @property
    def response(self) -> str:
        return response_of(self.rough_fit.shape) if self.rough_fit.inertial else "overdamped"

    @property
    def end(self) -> float:
        return float(self.time[-1])


def response_of(damping_ratio: float) -> str:
    if damping_ratio < CRITICAL_DAMPING:
        return "underdamped"
    return "critical" if damping_ratio < 1 else "overdamped"


@dataclass(frozen=True)
class Rejected:
    """Something seen that is not a test. `size` is how far the level moved."""

    time: float
    size: float
    reason: str


@dataclass(frozen=True)
class Detection:
    tests: tuple[SlugTest, ...]
    rejected: tuple[Rejected, ...]
    noise: float
