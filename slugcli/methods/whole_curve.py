"""Fit a model to the whole response of one test, or of several together, with what each record leaves uncertain.

Besides the model's own parameters the fit frees each test's H0, its start within its bracket, its static level and a
drift. Each has a prior from detection, so K's interval includes the trade-off with them.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from slugcli.checks import displacement_check, fit_check, interval_check, length_check, outlier_notes, turbulence_check
from slugcli.detection.results import SlugTest
from slugcli.fitting import Fit, Observations, Parameter, Prediction, Values, fit_together
from slugcli.methods.details import CurveDetails
from slugcli.methods.method import Case
from slugcli.models.model import CONDUCTIVITY, DISPLACEMENT, EFFECTIVE_LENGTH, TIME, SlugModel
from slugcli.models.oscillator import damping_ratio
from slugcli.models.shape import nominal_length, time_lag
from slugcli.notes import Note
from slugcli.record import Array
from slugcli.result import Check, Curve, Result
from slugcli.smoothing import thin
from slugcli.units import GRAVITY

BINS_TO_A_PERIOD = 32  # averaging over one of them lowers an oscillation by under 0.2%

# A test's own parameters. Levels are in units of the detected H0, and the start in units of its bracket.
SIZE, SHIFT, OFFSET, DRIFT, EARLIER = "size", "shift", "offset", "drift", "earlier"
_SIZE_SPREAD, _SIZE_BOUNDS = 0.5, (0.05, 20.0)  # a splash can hide much of H0
_SHIFT_SPREAD = 0.3  # that of a start which may lie anywhere in the bracket
_SHIFT_REACH = 1.5  # one whole bracket beyond either end, since storage and the sensor's depth move the phase
_EARLIER_SPREAD = 0.3  # of the earlier tests' H0, which detection alone gave

_CONDUCTIVITY_SPREAD = 10.0  # of ln K: no prior to speak of
_CONDUCTIVITY_REACH = math.exp(9)  # the factor from the first guess beyond which a search has lost its way
_LENGTH_SPREADS = (0.3, 1.0)  # of ln Le around the geometry's, for a steady return and for one that swings
_LENGTH_REACH = math.exp(3)
_LENGTH_SEEN = 1.5  # the damping ratio up to which the rough fit says something about Le
_LENGTH_MEASURED = 0.2  # the error of ln Le below which the readings, not the prior, gave it

_SPLASH_PACE = 0.5  # of the half time; so long after the start, misfitting first readings may be splash
_SPLASH_NOISE, _SPLASH_SHARE = 4.5, 0.02  # times the noise, and of H0: a splash that is smaller goes undetected
_SPLASH_FADING = 2.0  # a splash has fallen by at least so many factors of e when the clean window begins


@dataclass(frozen=True, eq=False)
class RecordedTest:
    """A model as one test's record shows it: begun within the bracket, on a static level that may be off or drift."""

    model: SlugModel
    test: SlugTest
    displacement: float  # the H0 that the parameters count in

    def start(self, values: Values) -> float:
        """The time of the start."""
        early, late = self.test.bracket
        return (early + late) / 2 + values[SHIFT] * (late - early)

    def predict(self, time: Array, values: Values) -> Prediction:
        """The height above the detected static level, at times of the record."""
        test, size = self.test, self.displacement
        early, late = test.bracket
        own = self.model.predict(time - self.start(values), size * values[SIZE], values)
        earlier = [self.model.predict(time - start, height, values) for start, height in test.earlier]
        before = sum((part.level for part in earlier), np.zeros(len(time)))
        ramp = (time - (early + late) / 2) / (test.end - (early + late) / 2)
        slopes = {OFFSET: np.full(len(time), size), DRIFT: size * ramp, EARLIER: before}
        for name, slope in own.slopes.items():
            if name == TIME:
                slopes[SHIFT] = (early - late) * slope
            elif name == DISPLACEMENT:
                slopes[SIZE] = size * slope
            else:
                slopes[name] = sum((values[EARLIER] * part.slopes[name] for part in earlier), slope)
        return Prediction(own.level + values[EARLIER] * before + size * (values[OFFSET] + values[DRIFT] * ramp), slopes)


@dataclass(frozen=True, eq=False)
class _FittedLine:
    """Computed only when it is drawn, since most results never are."""

    recorded: RecordedTest
    values: Values

    def points(self) -> tuple[Array, Array]:
        """Close enough together for a linear and for a logarithmic axis of time."""
        test, start = self.recorded.test, self.recorded.start(self.values)
        span = test.end - start
        first = max(min(test.time[0] - start, span / 400), span / 1e7)
        time = start + np.union1d(np.geomspace(first, span, 150), np.linspace(0, span, 600))
        return time, self.recorded.predict(time, self.values).level


@dataclass(frozen=True, eq=False)
class WholeFit:
    """One test's part of a fit. `offset` is the fitted static level less the detected one."""

    fit: Fit
    displacement: float
    start: float
    offset: float
    curve: Curve
    left_out: int  # readings


def conductivity_parameter(case: Case, factor: float) -> Parameter:
    """K, starting from the rough fit's time lag and a steady shape `factor`."""
    start = time_lag(case.well.storage_radius, case.well.open_length, factor) / case.test.rough_fit.lag
    low, high = start / _CONDUCTIVITY_REACH, start * _CONDUCTIVITY_REACH
    return Parameter(CONDUCTIVITY, start, _CONDUCTIVITY_SPREAD, low=low, high=high, logarithmic=True)


def length_parameter(case: Case) -> Parameter:
    """Le. An oscillation fixes it; a steady return hardly does, so there the geometry counts for more."""
    rough, nominal = case.test.rough_fit, nominal_length(case.well)
    seen = GRAVITY / rough.rate**2 if rough.inertial and rough.shape < _LENGTH_SEEN else nominal
    spread = _LENGTH_SPREADS[0] if case.test.response == "overdamped" else _LENGTH_SPREADS[1]
    low, high = min(seen, nominal) / _LENGTH_REACH, max(seen, nominal) * _LENGTH_REACH
    return Parameter(EFFECTIVE_LENGTH, seen, spread, nominal, low, high, logarithmic=True)


def fit_whole(cases: Sequence[Case], model: SlugModel, shared: Sequence[Parameter]) -> list[WholeFit]:
    """Fit the model's parameters, which are `shared`, to all the tests at once. Returns each test's part."""
    recorded = [RecordedTest(model, case.test, case.displacement) for case in cases]
    bins = [_binned(case.test) for case in cases]
    series = [
        _observations(one, *points, size_given=bool(case.well.displacement))
        for one, points, case in zip(recorded, bins, cases)
    ]
    wholes = []
    for one, (time, level, counts), found in zip(recorded, bins, fit_together(series, shared)):
        used, values, size = found.used, found.values, one.displacement
        curve = Curve(
            time[used], level[used], found.fitted[used], _FittedLine(one, values), (time[~used], level[~used])
        )
        left_out = int(counts[~used].sum())
        wholes.append(WholeFit(found, size * values[SIZE], one.start(values), size * values[OFFSET], curve, left_out))
    return wholes


def _binned(test: SlugTest) -> tuple[Array, Array, Array]:
    return thin(test.time, test.height, test.bracket[0], test.rough_fit.period / BINS_TO_A_PERIOD)


def _observations(recorded: RecordedTest, time: Array, level: Array, counts: Array, size_given: bool) -> Observations:
    test, size = recorded.test, abs(recorded.displacement)
    early, late = test.bracket
    bracketed = late > early
    latest = min(_SHIFT_REACH, (time[0] - (early + late) / 2) / (late - early)) if bracketed else 0.0
    own = (
        Parameter(SIZE, 1.0, _SIZE_SPREAD, low=_SIZE_BOUNDS[0], high=_SIZE_BOUNDS[1], vary=not size_given),
        Parameter(SHIFT, 0.0, _SHIFT_SPREAD, low=-_SHIFT_REACH, high=latest, vary=bracketed),
        Parameter(OFFSET, 0.0, test.static_error / size, vary=bool(test.static_error)),
        Parameter(DRIFT, 0.0, test.drift_error / size, vary=bool(test.drift_error)),
        Parameter(EARLIER, 1.0, _EARLIER_SPREAD, vary=bool(test.earlier)),
    )
    weights = counts / (1 + counts * (_splash_left(test, time) / test.noise) ** 2)
    leading = int(np.searchsorted(time, late + _SPLASH_PACE * test.rough_fit.half_time)) if bracketed else 0
    return Observations(partial(recorded.predict, time), level, weights, test.noise, own, leading)


def _splash_left(test: SlugTest, time: Array) -> Array:
    """What may remain of the splash in the clean window: it fades on as it did down to the limit of detection."""
    early, heights = test.splash
    moving = early > test.bracket[0]
    if not moving.any():
        return np.zeros(len(time))
    early = early[moving]
    misfit = np.abs(heights[moving] - test.rough_fit.level - test.rough_fit.displacement(early))
    limit = max(_SPLASH_NOISE * test.noise, _SPLASH_SHARE * abs(test.displacement))
    fading = (test.time[0] - early[np.argmax(misfit)]) / max(math.log(misfit.max() / limit + 1e-9), _SPLASH_FADING)
    return limit * np.exp(-(time - test.time[0]) / fading)


def whole_result(
    name: str,
    case: Case,
    whole: WholeFit,
    details: CurveDetails,
    values: Mapping[str, float | None],
    checks: Sequence[Check],
    remarks: Sequence[Note] = (),
    intervals: Mapping[str, tuple[float, float]] | None = None,
) -> Result:
    """The result of a fit: the method's own `values`, `checks` and `remarks`, with those that every such fit has."""
    found = whole.fit
    conductivity, interval = found.values[CONDUCTIVITY], found.interval(CONDUCTIVITY)
    advice = "The readings fix K only loosely. Log more often and until the level has recovered, or use a larger slug."
    precision = interval_check("K", interval, advice)
    fitted = {"displacement_m": whole.displacement, "start_s": whole.start, "static_offset_m": whole.offset}
    return Result(
        method=name,
        conductivity=conductivity,
        transmissivity=conductivity * case.well.open_length,
        details=details,
        interval=interval,
        rmse=found.rmse,
        values={**values, **fitted},
        intervals=intervals or {},
        checks=(fit_check(found.rmse, case.test.noise, whole.displacement), precision, *checks),
        remarks=(*remarks, *outlier_notes(whole.left_out)),
        curves=(whole.curve,),
    )


def inertia_checks(case: Case, whole: WholeFit) -> list[Check]:
    """The checks of a fit with inertia. Where the readings leave Le to the geometry, there is nothing to compare."""
    well, length = case.well, whole.fit.values[EFFECTIVE_LENGTH]
    checks = [length_check(length, well)] if whole.fit.error(EFFECTIVE_LENGTH) < _LENGTH_MEASURED else []
    ratio = damping_ratio(case.test.rough_fit.lag, length)
    return [
        *checks,
        displacement_check(whole.displacement, well),
        turbulence_check(whole.displacement, well.casing_radius, ratio),
    ]
