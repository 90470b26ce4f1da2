"""Least squares with honest intervals, shared by slug tests and pumping tests."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.optimize import leastsq
from scipy.special import stdtrit

from slugcli.errors import AnalysisError
from slugcli.record import Array, Mask

# No sensor, clock or well is as ideal as the model, however small the residuals: no ln K is known better than this.
ERROR_FLOOR = 0.01
_WIDEST = math.log(1e3)
_DETERMINED = 0.7  # the standard error of a logarithm: a factor of four at 95%

Model = Callable[[Array], tuple[Array, Array]]  # parameters to values and their Jacobian


@dataclass(frozen=True)
class Parameter:
    """A fitted quantity with a normal prior, which matters only where the data say little."""

    start: float
    spread: float
    centre: float | None = None  # of the prior; the start if None
    low: float = -math.inf
    high: float = math.inf


@dataclass(frozen=True, eq=False)
class Fit:
    values: Array
    covariance: Array
    fitted: Array
    used: Mask
    rmse: float
    independent: float  # how many independent readings the residuals amount to
    cost: float

    def error(self, index: int) -> float:
        return math.sqrt(max(self.covariance[index, index], 0.0))

    def determines(self, index: int) -> bool:
        """Whether the data, not the prior, give a parameter that was fitted as its logarithm."""
        return self.error(index) < _DETERMINED

    def interval(self, index: int) -> tuple[float, float]:
        """The 95% interval of a parameter that was fitted as its logarithm."""
        return self.around(math.exp(self.values[index]), self.error(index))

    def around(self, value: float, error: float) -> tuple[float, float]:
        """The 95% interval of a value derived from the fit, given the error of its logarithm."""
        return log_interval(value, error, self.independent - len(self.values))


def student(freedom: float, fewest: float = 3.0) -> float:
    """The factor from a standard error to half a 95% interval. An estimated freedom counts as `fewest` at least."""
    return float(stdtrit(max(freedom, fewest), 0.975))


def log_interval(value: float, error: float, freedom: float, fewest: float = 3.0) -> tuple[float, float]:
    """The 95% interval of a positive value from the standard error of its logarithm."""
    half = min(math.hypot(student(freedom, fewest) * error, 1.96 * ERROR_FLOOR), _WIDEST)
    return value * math.exp(-half), value * math.exp(half)


def robust_spread(values: Array) -> float:
    """The standard deviation of values centred on zero, unmoved by outliers."""
    return 1.4826 * float(np.median(np.abs(values)))


def running_median(values: Array, half: int) -> Array:
    if len(values) <= half:
        return values
    windows = sliding_window_view(np.pad(values, half, mode="edge"), 2 * half + 1)
    return np.partition(windows, half, axis=1)[:, half]


def correlation_length(residuals: Array) -> float:
    """How many successive residuals amount to one independent one.

    The larger of the first-order autoregressive estimate and the sum of the autocorrelation up to its first zero.
    """
    count, power = len(residuals), float(residuals @ residuals)
    if count < 5 or power == 0:
        return 1.0
    spectrum = np.fft.rfft(residuals, 2 * count)
    lags = np.fft.irfft(spectrum * spectrum.conj())[1 : count // 2 + 1] / power
    first = min(max(lags[0], 0.0), 0.999)
    summed = 1 + 2 * lags[np.minimum.accumulate(lags) > 0].sum()
    return float(min(max((1 + first) / (1 - first), summed), max(count / 4, 1.0)))


def thin(time: Array, level: Array, start: float, widest: float = math.inf) -> tuple[Array, Array, Array]:
    """Average a long series into bins, returning their times, levels and counts.

    A bin spans at most 4% of the time since `start` and at most `widest`, too little for curvature to bias its mean.
    Weighted by the counts, a fit to the bins is the fit to every reading.
    """
    if len(time) <= 150:
        return time, level, np.ones(len(time))
    elapsed = np.maximum(time - start, 1e-9)
    knee = np.minimum(elapsed, widest / 0.04)
    keys = np.floor(np.log(knee / elapsed[-1]) / 0.04 + (elapsed - knee) / widest + 0.31)
    edges = np.flatnonzero(np.diff(keys, prepend=-np.inf))
    counts = np.diff(edges, append=len(time)).astype(float)
    return start + np.add.reduceat(time - start, edges) / counts, np.add.reduceat(level, edges) / counts, counts


def with_differences(function: Callable[[Array], Array], step: float = 1e-6) -> Model:
    """A model whose Jacobian is taken by forward differences."""

    def model(values: Array) -> tuple[Array, Array]:
        base = function(values)
        return base, np.stack([(function(values + shift) - base) / step for shift in step * np.eye(len(values))], 1)

    return model


def fit(
    model: Model, observed: Array, counts: Array, parameters: Sequence[Parameter], noise: float, leading: int = 0
) -> Fit:
    """Fit by Levenberg-Marquardt, leaving out isolated outliers and up to `leading` misfitting first points.

    The residuals are scaled by their own size and correlation, so the covariance allows for both, and a model that
    follows the data poorly cannot overrule the priors by sheer number of readings.
    """
    if len(observed) < 3:
        raise AnalysisError(f"{len(observed)} readings are too few to fit. Log more often, or widen the window.")
    problem = _Problem(model, observed, counts, parameters)
    size = float(np.ptp(observed)) or 1.0
    values = np.array([parameter.start for parameter in parameters])
    used = np.ones(len(observed), dtype=bool)
    scale = max(noise, 2e-3 * size)
    for attempt in range(4):
        values = problem.solve(values, used / scale)
        fitted = problem.evaluate(values)[0]
        residuals = observed - fitted
        standard = residuals * np.sqrt(counts)
        kept = used & ~_outliers(standard, residuals, used, size, noise, leading) if attempt < 3 else used
        length = correlation_length(standard[used])
        spread = math.sqrt(standard[used] @ standard[used] / max(used.sum() - len(parameters), 1))
        earlier, scale = scale, max(spread * math.sqrt(length), 1e-5 * size)
        if (kept == used).all() and 0.7 < scale / earlier < 1.4:
            break
        used = kept
    jacobian = problem.jacobian(values, used / scale) * problem.spread
    if not (np.isfinite(jacobian).all() and np.isfinite(fitted).all()):
        raise AnalysisError("The fit did not converge. Check the well's geometry and look at the record with --plot.")
    covariance = np.linalg.pinv(jacobian.T @ jacobian, 1e-15, hermitian=True) * np.outer(problem.spread, problem.spread)
    rmse = math.sqrt(np.average(residuals[used] ** 2, weights=counts[used]))
    cost = float(np.minimum(np.abs(residuals), 0.05 * size) ** 2 @ counts)
    return Fit(np.clip(values, problem.low, problem.high), covariance, fitted, used, rmse, used.sum() / length, cost)


def linear_fit(design: Array, observed: Array) -> Fit:
    """Ordinary least squares, with the covariance widened for correlated residuals."""
    norms = np.linalg.norm(design, axis=0)
    inverse = np.linalg.pinv(design / norms) / norms[:, None]
    values = inverse @ observed
    residuals = observed - design @ values
    length, cost, count = correlation_length(residuals), float(residuals @ residuals), len(observed)
    covariance = cost / max(count - len(values), 1) * length * inverse @ inverse.T
    return Fit(
        values, covariance, observed - residuals, np.ones(count, bool), math.sqrt(cost / count), count / length, cost
    )


def _outliers(standard: Array, residuals: Array, used: Mask, size: float, noise: float, leading: int) -> Mask:
    """Points far from their neighbours' residuals, and a run of misfitting points at the very start."""
    if len(standard) < 10:
        return np.zeros(len(standard), dtype=bool)
    typical = max(robust_spread(standard[used]), noise, 1e-4 * size)
    jump = np.abs(residuals - running_median(residuals, 2))
    bad = (jump > max(5 * typical, 0.01 * size)) & (np.abs(standard) > 5 * typical)
    bad[:leading] |= np.logical_and.accumulate(~used[:leading] | (np.abs(standard[:leading]) > 3.5 * typical))
    return bad if bad.mean() < 0.25 else np.zeros_like(bad)


class _Problem:
    """Weighted residuals and priors in the form that MINPACK takes."""

    def __init__(self, model: Model, observed: Array, counts: Array, parameters: Sequence[Parameter]) -> None:
        self.model, self.observed, self.root = model, observed, np.sqrt(counts)
        self.centre = np.array([p.start if p.centre is None else p.centre for p in parameters])
        self.spread = np.array([p.spread for p in parameters])
        self.low, self.high = np.array([p.low for p in parameters]), np.array([p.high for p in parameters])
        self.last: tuple[bytes, tuple[Array, Array]] | None = None

    def evaluate(self, values: Array) -> tuple[Array, Array]:
        if self.last is None or self.last[0] != values.tobytes():
            inside = np.minimum(np.maximum(values, self.low), self.high)
            fitted, jacobian = self.model(inside)
            self.last = values.tobytes(), (fitted, jacobian * (inside == values))
        return self.last[1]

    def residuals(self, values: Array, weights: Array) -> Array:
        misfit = (self.evaluate(values)[0] - self.observed) * self.root * weights
        return np.concatenate([misfit, (values - self.centre) / self.spread])

    def jacobian(self, values: Array, weights: Array) -> Array:
        return np.vstack([self.evaluate(values)[1] * (self.root * weights)[:, None], np.diag(1 / self.spread)])

    def solve(self, start: Array, weights: Array) -> Array:
        with np.errstate(all="ignore"):  # a wild trial step may overflow; MINPACK then takes a shorter one
            step, *_ = leastsq(
                lambda step: self.residuals(start + step, weights),
                np.zeros(len(start)),
                Dfun=lambda step: self.jacobian(start + step, weights),
                diag=1 / np.minimum(self.spread, 1.0),
                factor=1.0,
                ftol=1e-7,
                xtol=1e-9,
                maxfev=80,
                full_output=True,
            )
        return start + step
