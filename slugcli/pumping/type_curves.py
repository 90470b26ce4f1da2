"""Theis (1935) and Neuman (1975), fitted to every well together."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from itertools import product

import numpy as np
from scipy.interpolate import CubicSpline

from slugcli.checks import outlier_notes
from slugcli.errors import AnalysisError
from slugcli.fitting import Fit, Observations, Parameter, Prediction, Values, fit
from slugcli.models.drawdown import neuman, theis
from slugcli.notes import info
from slugcli.pumping.diagnosis import (
    LATE,
    UNCONFINED,
    derivative_checks,
    misfit_check,
    precision_check,
    storativity_check,
)
from slugcli.pumping.pump_test import PumpTest
from slugcli.pumping.results import NeumanDetails, TheisDetails, pump_result
from slugcli.pumping.series import Series
from slugcli.record import Array, Mask
from slugcli.result import Check, Curve, Polyline, Result, at_least, below, within

# The parameters. The names of all but the first are their JSON keys.
TRANSMISSIVITY, STORATIVITY, SPECIFIC_YIELD, ANISOTROPY = "T", "S", "Sy", "anisotropy"
# From the parameters, a well and times to the drawdown of a pump that never stops.
Model = Callable[[Values, Series, Array], Array]

_STEP = 1e-5  # for differences; Neuman's function is not smooth on a finer scale
_NO_PRIOR, _REACH = 30.0, math.exp(25)  # the spread of a logarithm, and the factor that only keeps it finite
_FEWEST_EARLY = 5  # readings, for Theis's two parameters to predict the late slope
_FEWEST_FOR_NEUMAN = 12  # three readings to a parameter
_THINNING = 0.25  # drawdown over thickness, beyond which the thickness can no longer be taken as constant
# Neuman's misfit has several minima, so the search starts from the best few of a grid of Sy, S/Sy and beta.
_GRID = ((1e-3, 5e-3, 0.02, 0.08, 0.3, 1.5), (1e-3, 1e-2, 1e-1), (0.01, 0.06, 0.3, 1.5))
_STARTS = 3
# Priors that hold a parameter only where the readings miss the early or the late part of the curve.
_NEUMAN_PRIORS = (
    Parameter(STORATIVITY, 1e-3, 4.0, low=1e-9, high=1.0, logarithmic=True),
    Parameter(SPECIFIC_YIELD, 0.15, 2.0, low=1e-5, high=3.0, logarithmic=True),
    Parameter(ANISOTROPY, 0.1, 4.0, low=1e-5, high=1e3, logarithmic=True),
)


def _theis_model(test: PumpTest) -> Model:
    """Without a distance, S stands for r^2 S."""
    return lambda x, well, time: theis(time, well.distance or 1.0, test.rate, x[TRANSMISSIVITY], x[STORATIVITY])


def _drawdown(test: PumpTest, model: Model, values: Values, well: Series, time: Array | None = None) -> Array:
    return test.with_stop(lambda elapsed: model(values, well, elapsed), well.time if time is None else time)


def _all_wells(test: PumpTest, model: Model, values: Values) -> Array:
    return np.concatenate([_drawdown(test, model, values, well) for well in test.wells])


def _scaled(test: PumpTest, model: Model, values: Values) -> tuple[float, Values]:
    """The misfit and the parameters once T and the storages are scaled together to suit the readings."""
    shape, observed = _all_wells(test, model, values), test.drawdown
    factor = max(float(shape @ observed / (shape @ shape + 1e-200)), 1e-9)
    scaled = {name: value if name == ANISOTROPY else value / factor for name, value in values.items()}
    return float(np.sum((factor * shape - observed) ** 2)), scaled


def _fit(test: PumpTest, model: Model, parameters: Sequence[Parameter]) -> Fit:
    readings = Observations(lambda values: Prediction(_all_wells(test, model, values)), test.drawdown, step=_STEP)
    return fit(readings, parameters)


def _broad(name: str, start: float) -> Parameter:
    return Parameter(name, start, _NO_PRIOR, low=start / _REACH, high=start * _REACH, logarithmic=True)


@lru_cache(maxsize=16)  # every method starts from it
def fit_theis(test: PumpTest) -> Fit:
    """T and S by least squares, starting from the best of a scan over the last reading's u."""
    model = _theis_model(test)
    latest = max(float(well.time[-1]) / (well.distance or 1.0) ** 2 for well in test.wells if len(well.time))
    scan = ({TRANSMISSIVITY: 1.0, STORATIVITY: 4 * latest * u} for u in np.geomspace(1e-12, 3, 50).tolist())
    _, start = min((_scaled(test, model, values) for values in scan), key=lambda scaled: scaled[0])
    return _fit(test, model, [_broad(name, value) for name, value in start.items()])


def _curves(test: PumpTest, model: Model, found: Fit) -> tuple[Curve, ...]:
    def curve(well: Series, used: Mask) -> Curve:
        time = np.geomspace(well.time[0], well.time[-1], 200)
        if test.stop and test.stop < time[-1]:
            time = np.union1d(time, test.stop + (time[-1] - test.stop) * np.geomspace(1e-4, 1, 100))
        line = Polyline(time, _drawdown(test, model, found.values, well, time))
        kept, fitted = well.part(used), _drawdown(test, model, found.values, well)
        return Curve(kept.time, kept.drawdown, fitted[used], line, (well.time[~used], well.drawdown[~used]))

    edges = np.cumsum([len(well.time) for well in test.wells])[:-1]
    return tuple(map(curve, test.wells, np.split(found.used, edges)))


@lru_cache(maxsize=1)  # theis and cooper-jacob both show it
def late_checks(test: PumpTest) -> tuple[Check, ...]:
    """Theis fitted to all readings bends towards a boundary. Fitted to each well's earlier ones, it shows it."""
    checks = []
    for well in test.while_pumping:
        early = well.part(well.time < well.time.max(initial=0.0) / (2 * LATE))
        if len(early.time) >= _FEWEST_EARLY and early.drawdown.max() > 0:
            alone = replace(test, wells=[early])
            found = fit_theis(alone)
            expected = partial(_drawdown, alone, _theis_model(test), found.values)
            checks += derivative_checks([well], expected, found.error(TRANSMISSIVITY))
    return tuple(sorted(checks, key=lambda check: (check.passed, not check.caution))[:1])


def run_theis(test: PumpTest) -> Result:
    """T and S of a confined aquifer, from all the readings."""
    found = fit_theis(test)
    storativity, interval = found.values[STORATIVITY], found.interval(TRANSMISSIVITY)
    return pump_result(
        "theis",
        found.values[TRANSMISSIVITY],
        interval,
        test.thickness,
        details=TheisDetails(int(found.used.sum()), storativity),
        rmse=found.rmse,
        values={"S": storativity},
        intervals={"S_interval": found.interval(STORATIVITY)},
        checks=(
            misfit_check(found.rmse, test.drawdown),
            precision_check(interval),
            storativity_check(storativity, test.unconfined),
            *late_checks(test),
        ),
        remarks=outlier_notes(int((~found.used).sum())),
        curves=_curves(test, _theis_model(test), found),
    )


def _neuman_model(test: PumpTest, thickness: float) -> Model:
    def model(values: Values, well: Series, time: Array) -> Array:
        transmissivity, storativity = values[TRANSMISSIVITY], values[STORATIVITY]
        distance = well.distance or 1.0
        height = None if well.depth is None else 1 - well.depth / thickness
        # The series is costly and the curve smooth, so it is computed on a grid in ln t.
        first, last = math.log(time.min()) - 0.3, math.log(time.max()) + 0.3
        grid = np.linspace(first, last, int(3 * (last - first)) + 4)
        scaled = np.exp(grid) * transmissivity / (distance**2 * storativity)
        beta = (distance / thickness) ** 2 * values[ANISOTROPY]
        function = neuman(scaled, storativity / values[SPECIFIC_YIELD], beta, height)
        return test.rate / (4 * math.pi * transmissivity) * CubicSpline(grid, np.nan_to_num(function))(np.log(time))

    return model


def _fit_neuman(test: PumpTest, model: Model, thickness: float) -> Fit:
    transmissivity = fit_theis(test).values[TRANSMISSIVITY]
    nearest = min(well.distance or 1.0 for well in test.wells)
    grid = (
        {
            TRANSMISSIVITY: transmissivity,
            STORATIVITY: drained * ratio,
            SPECIFIC_YIELD: drained,
            ANISOTROPY: beta * (thickness / nearest) ** 2,
        }
        for drained, ratio, beta in product(*_GRID)
    )
    starts = sorted((_scaled(test, model, values) for values in grid), key=lambda scaled: scaled[0])[:_STARTS]

    def refined(start: Values) -> Fit:
        others = [replace(p, start=min(max(start[p.name], p.low), p.high), centre=p.start) for p in _NEUMAN_PRIORS]
        return _fit(test, model, [_broad(TRANSMISSIVITY, start[TRANSMISSIVITY]), *others])

    return min((refined(values) for _, values in starts), key=lambda found: found.cost)


def run_neuman(test: PumpTest) -> Result:
    """T, S, Sy and Kz/Kr of an unconfined aquifer whose drainage is delayed."""
    thickness = test.thickness
    if not thickness:
        raise AnalysisError("neuman needs the saturated thickness. Give --thickness.")
    model = _neuman_model(test, thickness)
    found = _fit_neuman(test, model, thickness)
    symbols = {STORATIVITY: "S", SPECIFIC_YIELD: "Sy", ANISOTROPY: "Kz/Kr"}
    values = {name: found.values[name] if found.determines(name) else None for name in symbols}
    points, interval = int(found.used.sum()), found.interval(TRANSMISSIVITY)
    checks = [misfit_check(found.rmse, test.drawdown), precision_check(interval)]
    if drained := values[SPECIFIC_YIELD]:
        advice = "Sy is outside the range of unconfined aquifers. Check the distance, or pump until drainage sets in."
        checks.append(within("specific_yield", "Sy, unconfined range", drained, UNCONFINED, advice))
    few = "So few readings cannot fix four parameters. Add readings, early and late."
    thinning = "The drawdown is a large part of the saturated thickness, so T comes out low. Use a farther well."
    checks += [
        at_least("points", "Points fitted", points, _FEWEST_FOR_NEUMAN, few, decisive=True),
        below("dewatering", "Drawdown over thickness", float(test.drawdown.max()) / thickness, _THINNING, thinning),
        *derivative_checks(test.while_pumping, partial(_drawdown, test, model, found.values)),
    ]
    remarks = outlier_notes(int((~found.used).sum()))
    if undetermined := [symbols[name] for name, value in values.items() if value is None]:
        remarks += (info("undetermined", f"The readings do not determine {' or '.join(undetermined)}."),)
    return pump_result(
        "neuman",
        found.values[TRANSMISSIVITY],
        interval,
        thickness,
        details=NeumanDetails(points, values[STORATIVITY], values[SPECIFIC_YIELD], values[ANISOTROPY]),
        rmse=found.rmse,
        values=values,
        intervals={f"{name}_interval": found.interval(name) for name, value in values.items() if value},
        checks=tuple(checks),
        remarks=remarks,
        curves=_curves(test, model, found),
    )
