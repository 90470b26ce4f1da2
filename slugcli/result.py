"""What a method returns. Everything is in SI."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np

from slugcli.record import Array


@dataclass(frozen=True)
class Check:
    """One condition on a result: what was measured, the limit, the verdict and what to do about a bad one."""

    name: str
    label: str
    value: float | None
    limit: float | None
    passed: bool
    advice: str = ""
    relation: str = "<"
    caution: bool = False  # passed, but near enough to the limit that the advice applies
    decisive: bool = False  # failing it makes the result doubtful

    @property
    def verdict(self) -> str:
        return "FAIL" if not self.passed else "caution" if self.caution else "ok"


def failed_names(checks: Iterable[Check]) -> tuple[str, ...]:
    return tuple(check.name for check in checks if not check.passed)


def below(
    name: str, label: str, value: float, limit: float, advice: str, caution: float | None = None, decisive: bool = False
) -> Check:
    passed = bool(value < limit)
    near = passed and caution is not None and bool(value >= caution)
    return Check(name, label, float(value), limit, passed, advice, "<", near, decisive)


def at_least(name: str, label: str, value: float, limit: float, advice: str, decisive: bool = False) -> Check:
    return Check(name, label, value, limit, bool(value >= limit), advice, ">=", decisive=decisive)


def within(name: str, label: str, value: float, bounds: tuple[float, float], advice: str) -> Check:
    """A range check, reported against the nearer bound (by ratio)."""
    if value * value < bounds[0] * bounds[1]:
        return at_least(name, label, value, bounds[0], advice)
    return below(name, label, value, bounds[1], advice)


@dataclass(frozen=True)
class Peak:
    """One crest or trough. `level` is measured from the static level."""

    time: float
    level: float
    frequency: float | None
    start: tuple[float, float, float] | None = None  # the starting level, frequency and time of a three-point fit
    used: bool = True
    remark: str = ""


@dataclass(frozen=True, eq=False)
class Curve:
    """The points that a method used, and the fit at those points. `draw` gives a smooth line of the fit."""

    time: Array
    observed: Array
    fitted: Array
    draw: Callable[[], tuple[Array, Array]]
    left_out: tuple[Array, Array] | None = None  # the times and levels of outliers

    @property
    def rmse(self) -> float:
        return float(np.sqrt(np.mean((self.observed - self.fitted) ** 2)))


@dataclass(frozen=True, eq=False, kw_only=True)
class Result:
    """One method's estimate. `interval` is the 95% interval of `conductivity`."""

    method: str
    conductivity: float | None
    transmissivity: float
    interval: tuple[float, float] | None = None
    rmse: float | None = None
    values: Mapping[str, float | None] = field(default_factory=dict)  # by JSON key, which names the unit
    intervals: Mapping[str, tuple[float, float]] = field(default_factory=dict)  # of T or of a value, by JSON key
    checks: tuple[Check, ...] = ()
    notes: tuple[str, ...] = ()
    working: tuple[str, ...] = ()  # the calculation with its numbers filled in
    peaks: tuple[Peak, ...] = ()
    dampings: tuple[float, ...] = ()
    curves: tuple[Curve, ...] = ()
    points: tuple[Array, Array] | None = None  # the times and levels that a deck would hold
    steps: tuple[Mapping[str, float], ...] = ()  # the rows of a step-drawdown test
    rough: bool = False

    @property
    def whole_curve(self) -> bool:
        """Whether H0 was fitted along with K."""
        return "displacement_m" in self.values

    @property
    def doubts(self) -> tuple[str, ...]:
        return tuple(check.advice for check in self.checks if check.decisive and not check.passed)
