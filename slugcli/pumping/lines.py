"""The straight lines of late time: Cooper and Jacob (1946), and Theis's recovery."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from slugcli.errors import AnalysisError
from slugcli.fitting import Fit, linear_fit
from slugcli.notes import info
from slugcli.pumping.diagnosis import misfit_check, precision_check, storativity_check
from slugcli.pumping.pump_test import PumpTest
from slugcli.pumping.results import JacobDetails, RecoveryDetails, pump_result
from slugcli.pumping.series import Series
from slugcli.pumping.type_curves import STORATIVITY, TRANSMISSIVITY, fit_theis, late_checks
from slugcli.record import Array, Mask
from slugcli.result import Check, Curve, Polyline, Result, below

SMALL_U = 0.05  # below it, the logarithm is within 2% of Theis's function
_FEWEST = 4  # readings: two more than a line needs
_FLAT = 1e-4  # of the largest drawdown: a line that rises by less has no slope to speak of
_RESIDUAL = 0.1  # of the largest drawdown, at t/t' = 1; a change of S between pumping and recovery gives less
_JACOB = 4 * math.exp(-np.euler_gamma)  # 2.25


@dataclass(frozen=True, eq=False)
class _Line:
    """Drawdown against a logarithm of time."""

    fit: Fit
    transmissivity: float
    interval: tuple[float, float]
    curves: tuple[Curve, ...]

    @property
    def per_cycle(self) -> float:
        return self.fit.values["slope"] * math.log(10)


def _line(test: PumpTest, wells: list[Series], x: Callable[[Series], Array], window: Mask) -> _Line:
    across, drawdown = np.concatenate([x(well) for well in wells]), np.concatenate([well.drawdown for well in wells])
    found = linear_fit({"intercept": np.ones(window.sum()), "slope": across[window]}, drawdown[window])
    intercept, slope = found.values["intercept"], found.values["slope"]
    if not slope * np.ptp(across[window]) > _FLAT * np.abs(drawdown).max():
        raise AnalysisError("The late readings hold no sloping line. Leave out those that level off with --end.")

    def curve(well: Series) -> Curve:
        fitted = intercept + slope * x(well)
        return Curve(well.time, well.drawdown, fitted, Polyline(well.time, fitted))

    parts = np.split(window, np.cumsum([len(well.time) for well in wells])[:-1])
    transmissivity = test.rate / (4 * math.pi * slope)
    curves = tuple(curve(well.part(part)) for well, part in zip(wells, parts))
    return _Line(found, transmissivity, found.around(transmissivity, found.error("slope") / slope), curves)


def _u_at_unit(test: PumpTest) -> float:
    """S / 4T by Theis's fit: u is this times r^2/t."""
    values = fit_theis(test).values
    return values[STORATIVITY] / (4 * values[TRANSMISSIVITY])


def _window(u: Array) -> Mask:
    """The readings with a small u, or failing those the few with the smallest."""
    if len(u) < _FEWEST:
        raise AnalysisError(f"{len(u)} readings are too few for a line. Check --pumping-time, or add readings.")
    return (u < SMALL_U) | (u <= np.sort(u)[_FEWEST - 1])


def _u_check(largest: float) -> Check:
    advice = f"There is no window of {_FEWEST} readings with u < {SMALL_U}, so the line gives too high a T. Use theis."
    return below("u", "Largest u on the line", largest, SMALL_U, advice, decisive=True)


def run_cooper_jacob(test: PumpTest) -> Result:
    """All wells on one line against t/r^2. The window starts from Theis's fit, and narrows until the line agrees."""
    wells = test.while_pumping

    def x(well: Series) -> Array:
        return np.log(well.time / (well.distance or 1.0) ** 2)

    logs = np.concatenate([x(well) for well in wells])
    u = _u_at_unit(test) * np.exp(-logs)
    while True:
        window = _window(u)
        line = _line(test, wells, x, window)
        intercept, slope = line.fit.values["intercept"], line.fit.values["slope"]
        zero = float(np.clip(-intercept / slope, -200, 200))  # ln(t0/r^2)
        u = np.maximum(u, _JACOB / 4 * np.exp(zero - logs))
        if (_window(u) == window).all():
            break
    storativity = _JACOB * line.transmissivity * math.exp(zero)
    gradient = {"intercept": 1 / slope, "slope": (zero + 1) / slope}
    # The logarithm falls short of W(u) by u, which moves the line's intercept, and so ln S, by about as much.
    error = math.hypot(line.fit.error_of(gradient), float(u[window].max()) / 2)
    times = np.concatenate([curve.time for curve in line.curves])
    return pump_result(
        "cooper-jacob",
        line.transmissivity,
        line.interval,
        test.thickness,
        rmse=line.fit.rmse,
        values={
            "S": storativity,
            "points": len(times),
            "line_start_s": float(times.min()),
            "line_end_s": float(times.max()),
        },
        intervals={"S_interval": line.fit.around(storativity, error)},
        checks=(
            _u_check(float(u[window].max())),
            misfit_check(line.fit.rmse, test.drawdown),
            precision_check(line.interval),
            storativity_check(storativity, test.unconfined),
            *late_checks(test),
        ),
        details=JacobDetails(len(times), line.per_cycle, storativity),
        curves=line.curves,
    )


def run_recovery(test: PumpTest) -> Result:
    """Residual drawdown against t/t', the times since the pump's start and since its stop."""
    stop = test.stop or math.inf
    wells = [well.part(well.time > stop) for well in test.wells]
    spread = _u_at_unit(test)
    u = np.concatenate([spread * (well.distance or 1.0) ** 2 / (well.time - stop) for well in wells])
    window = _window(u)
    line = _line(test, wells, lambda well: np.log(well.time / (well.time - stop)), window)
    advice = "The line misses zero drawdown at t/t' = 1, as with recharge, a boundary or a wrong static level."
    offset = abs(line.fit.values["intercept"]) / float(test.drawdown.max())
    return pump_result(
        "recovery",
        line.transmissivity,
        line.interval,
        test.thickness,
        rmse=line.fit.rmse,
        values={"S": None, "points": int(window.sum())},
        checks=(
            _u_check(float(u[window].max())),
            misfit_check(line.fit.rmse, test.drawdown),
            precision_check(line.interval),
            below("residual_drawdown", "Drawdown left at t/t' = 1, over the largest", offset, _RESIDUAL, advice),
        ),
        remarks=(info("no_storativity", "The recovery line gives no S."),),
        details=RecoveryDetails(int(window.sum()), line.per_cycle),
        curves=line.curves,
    )
