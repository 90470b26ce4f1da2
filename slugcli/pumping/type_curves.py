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
from slugcli.fitting import Fit, Parameter, fit, with_differences
from slugcli.models.drawdown import neuman, theis
from slugcli.pumping.case import PumpTest, pump_result
from slugcli.pumping.diagnosis import (
    LATE,
    UNCONFINED,
    derivative_checks,
    misfit_check,
    precision_check,
    storativity_check,
)
from slugcli.pumping.series import Series
from slugcli.record import Array
from slugcli.result import Check, Curve, Result, at_least, below, within
from slugcli.units import figure

# From the logarithms of the parameters, a well and times to the drawdown of a pump that never stops.
Model = Callable[[Array, Series, Array], Array]


def _theis_model(test: PumpTest) -> Model:
    """Without a distance, S stands for r^2 S."""
    return lambda values, well, time: theis(time, well.distance or 1.0, test.rate, *np.exp(values))


def _drawdown(test: PumpTest, model: Model, values: Array, well: Series, time: Array | None = None) -> Array:
    return test.with_stop(lambda elapsed: model(values, well, elapsed), well.time if time is None else time)


def _all_wells(test: PumpTest, model: Model, values: Array) -> Array:
    return np.concatenate([_drawdown(test, model, values, well) for well in test.wells])


def _scaled(test: PumpTest, model: Model, values: Array, storages: slice) -> tuple[float, Array]:
    """The misfit and the parameters once T and the storages are scaled together to suit the readings."""
    shape, observed = _all_wells(test, model, values), test.drawdown
    factor = max(float(shape @ observed / (shape @ shape + 1e-200)), 1e-9)
    values = values.copy()
    values[storages] -= math.log(factor)
    return float(np.sum((factor * shape - observed) ** 2)), values


def _fit(test: PumpTest, model: Model, parameters: Sequence[Parameter]) -> Fit:
    observed = test.drawdown
    function = with_differences(lambda values: _all_wells(test, model, values), 1e-5)
    return fit(function, observed, np.ones(len(observed)), parameters, 0.0)


def _broad(start: float) -> Parameter:
    return Parameter(float(start), 30.0, low=start - 25, high=start + 25)


def fit_theis(test: PumpTest) -> Fit:
    """Its values are ln T and ln S."""
    model = _theis_model(test)
    latest = max(float(well.time[-1]) / (well.distance or 1.0) ** 2 for well in test.wells if len(well.time))
    trials = (np.array([0.0, math.log(4 * latest * u)]) for u in np.geomspace(1e-12, 3, 50))
    _, start = min((_scaled(test, model, values, slice(2)) for values in trials), key=lambda trial: trial[0])
    return _fit(test, model, [_broad(value) for value in start])


def _curves(test: PumpTest, model: Model, found: Fit) -> tuple[Curve, ...]:
    def curve(well: Series, used: np.ndarray) -> Curve:
        def draw() -> tuple[Array, Array]:
            time = np.geomspace(well.time[0], well.time[-1], 200)
            if test.stop and test.stop < time[-1]:
                time = np.union1d(time, test.stop + (time[-1] - test.stop) * np.geomspace(1e-4, 1, 100))
            return time, _drawdown(test, model, found.values, well, time)

        kept, fitted = well.part(used), _drawdown(test, model, found.values, well)
        return Curve(kept.time, kept.drawdown, fitted[used], draw, (well.time[~used], well.drawdown[~used]))

    edges = np.cumsum([len(well.time) for well in test.wells])[:-1]
    return tuple(map(curve, test.wells, np.split(found.used, edges)))


@lru_cache(maxsize=1)  # theis and cooper-jacob both show it
def late_checks(test: PumpTest) -> tuple[Check, ...]:
    """Theis fitted to all readings bends towards a boundary. Fitted to each well's earlier ones, it shows it."""
    checks = []
    for well in test.while_pumping:
        early = well.part(well.time < well.time.max(initial=0.0) / (2 * LATE))
        if len(early.time) >= 5 and early.drawdown.max() > 0:
            alone = replace(test, wells=[early])
            found = fit_theis(alone)
            checks += derivative_checks(
                [well], partial(_drawdown, alone, _theis_model(test), found.values), found.error(0)
            )
    return tuple(sorted(checks, key=lambda check: (check.passed, not check.caution))[:1])


def run_theis(test: PumpTest, found: Fit) -> Result:
    transmissivity, storativity = np.exp(found.values).tolist()
    return pump_result(
        "theis",
        transmissivity,
        found.interval(0),
        test.thickness,
        rmse=found.rmse,
        values={"S": storativity},
        intervals={"S_interval": found.interval(1)},
        checks=(
            misfit_check(found.rmse, test.drawdown),
            precision_check(found.interval(0)),
            storativity_check(storativity, test.unconfined),
            *late_checks(test),
        ),
        notes=outlier_notes(int((~found.used).sum())),
        working=(
            f"s = Q W(u) / (4 pi T) with u = r^2 S / (4 T t) and Q = {test.show.exact(test.rate, 'rate')}",
            f"least squares on {found.used.sum()} points: T = {test.show.text(transmissivity, 'transmissivity', 4)}, "
            f"S = {figure(storativity, 4)}",
        ),
        curves=_curves(test, _theis_model(test), found),
    )


def _neuman_model(test: PumpTest, thickness: float) -> Model:
    def model(values: Array, well: Series, time: Array) -> Array:
        transmissivity, storativity, specific_yield, anisotropy = np.exp(values).tolist()
        distance = well.distance or 1.0
        height = None if well.depth is None else 1 - well.depth / thickness
        # The series is costly and the curve smooth, so it is computed on a grid in ln t.
        first, last = math.log(time.min()) - 0.3, math.log(time.max()) + 0.3
        grid = np.linspace(first, last, int(3 * (last - first)) + 4)
        scaled = np.exp(grid) * transmissivity / (distance**2 * storativity)
        function = neuman(scaled, storativity / specific_yield, (distance / thickness) ** 2 * anisotropy, height)
        return test.rate / (4 * math.pi * transmissivity) * CubicSpline(grid, np.nan_to_num(function))(np.log(time))

    return model


def run_neuman(test: PumpTest, confined: Fit) -> Result:
    thickness = test.thickness
    if not thickness:
        raise AnalysisError("neuman needs the saturated thickness. Give --thickness.")
    model, transmissivity = _neuman_model(test, thickness), float(confined.values[0])
    nearest = min(well.distance or 1.0 for well in test.wells)
    grid = product((1e-3, 5e-3, 0.02, 0.08, 0.3, 1.5), (1e-3, 1e-2, 1e-1), (0.01, 0.06, 0.3, 1.5))
    starts = (
        np.array([transmissivity, *np.log([y * ratio, y, beta * (thickness / nearest) ** 2])])
        for y, ratio, beta in grid
    )
    trials = sorted((_scaled(test, model, values, slice(3)) for values in starts), key=lambda trial: trial[0])

    def refined(start: Array) -> Fit:
        # Priors that hold a parameter only where the readings miss the early or the late part of the curve.
        typical = ((1e-3, 4.0, 1e-9, 1.0), (0.15, 2.0, 1e-5, 3.0), (0.1, 4.0, 1e-5, 1e3))
        others = [
            Parameter(
                float(np.clip(value, math.log(low), math.log(high))),
                spread,
                math.log(centre),
                math.log(low),
                math.log(high),
            )
            for value, (centre, spread, low, high) in zip(start[1:], typical)
        ]
        return _fit(test, model, [_broad(start[0]), *others])

    found = min((refined(values) for _, values in trials[:3]), key=lambda trial: trial.cost)
    transmissivity, *others = np.exp(found.values).tolist()
    names = {"S": "S", "Sy": "Sy", "anisotropy": "Kz/Kr"}
    values = {key: value if found.determines(n) else None for n, (key, value) in enumerate(zip(names, others), 1)}
    open_ = [names[key] for key, value in values.items() if value is None]
    advice = "Sy is outside the range of unconfined aquifers. Check the distance, or pump until drainage sets in."
    few = "So few readings cannot fix four parameters. Add readings, early and late."
    thinning = "The drawdown is a large part of the saturated thickness, so T comes out low. Use a farther well."
    return pump_result(
        "neuman",
        transmissivity,
        found.interval(0),
        thickness,
        rmse=found.rmse,
        values=values,
        intervals={f"{key}_interval": found.interval(n) for n, key in enumerate(names, 1) if values[key]},
        checks=(
            misfit_check(found.rmse, test.drawdown),
            precision_check(found.interval(0)),
            *(
                [within("specific_yield", "Sy, unconfined range", others[1], UNCONFINED, advice)]
                if values["Sy"]
                else []
            ),
            at_least("points", "Points fitted", int(found.used.sum()), 12, few, decisive=True),
            below("dewatering", "Drawdown over thickness", float(test.drawdown.max()) / thickness, 0.25, thinning),
            *derivative_checks(test.while_pumping, partial(_drawdown, test, model, found.values)),
        ),
        notes=outlier_notes(int((~found.used).sum()))
        + (f"The readings do not determine {' or '.join(open_)}.",) * bool(open_),
        working=(
            "s = Q W(T t / (r^2 S), S/Sy, beta) / (4 pi T) with beta = (r/B)^2 Kz/Kr, "
            f"Q = {test.show.exact(test.rate, 'rate')} and B = {test.show.exact(thickness)}",
            f"least squares on {found.used.sum()} points: T = {test.show.text(transmissivity, 'transmissivity', 4)}"
            + "".join(f", {names[key]} = {figure(value)}" for key, value in values.items() if value),
        ),
        curves=_curves(test, model, found),
    )
