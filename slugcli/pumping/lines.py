"""The straight lines of late time: Cooper and Jacob (1946), and Theis's recovery."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from slugcli.errors import AnalysisError
from slugcli.fitting import Fit, linear_fit
from slugcli.pumping.case import PumpTest, pump_result
from slugcli.pumping.diagnosis import misfit_check, precision_check, storativity_check
from slugcli.pumping.series import Series
from slugcli.pumping.type_curves import late_checks
from slugcli.record import Array, Mask
from slugcli.result import Check, Curve, Result, below
from slugcli.units import figure

SMALL_U = 0.05
_FEWEST = 4
_JACOB = 4 * math.exp(-np.euler_gamma)  # 2.25


@dataclass(frozen=True, eq=False)
class _Line:
    """Drawdown against a logarithm of time."""

    fit: Fit
    transmissivity: float
    interval: tuple[float, float]
    curves: tuple[Curve, ...]


def _line(test: PumpTest, wells: list[Series], x: Callable[[Series], Array], window: Mask) -> _Line:
    across, drawdown = np.concatenate([x(well) for well in wells]), np.concatenate([well.drawdown for well in wells])
    found = linear_fit(np.column_stack([np.ones(window.sum()), across[window]]), drawdown[window])
    intercept, slope = found.values.tolist()
    if not slope * np.ptp(across[window]) > 1e-4 * np.abs(drawdown).max():
        raise AnalysisError("The late readings hold no sloping line. Leave out those that level off with --end.")

    def curve(well: Series) -> Curve:
        fitted = intercept + slope * x(well)
        return Curve(well.time, well.drawdown, fitted, lambda: (well.time, fitted))

    parts = np.split(window, np.cumsum([len(well.time) for well in wells])[:-1])
    transmissivity = test.rate / (4 * math.pi * slope)
    curves = tuple(curve(well.part(part)) for well, part in zip(wells, parts))
    return _Line(found, transmissivity, found.around(transmissivity, found.error(1) / slope), curves)


def _window(u: Array) -> Mask:
    """The readings with a small u, or failing those the few with the smallest."""
    if len(u) < _FEWEST:
        raise AnalysisError(f"{len(u)} readings are too few for a line. Check --pumping-time, or add readings.")
    return (u < SMALL_U) | (u <= np.sort(u)[_FEWEST - 1])


def _u_check(largest: float) -> Check:
    advice = f"There is no window of {_FEWEST} readings with u < {SMALL_U}, so the line gives too high a T. Use theis."
    return below("u", "Largest u on the line", largest, SMALL_U, advice, decisive=True)


def _slope_working(test: PumpTest, line: _Line, against: str) -> tuple[str, str]:
    cycle = test.show.text(line.fit.values[1] * math.log(10), "length", 4)
    return (
        f"drawdown per log cycle of {against} over {len(line.fit.fitted)} points = {cycle}",
        f"T = 2.303 Q / (4 pi x {cycle}) = {test.show.text(line.transmissivity, 'transmissivity', 4)}, "
        f"with Q = {test.show.exact(test.rate, 'rate')}",
    )


def run_cooper_jacob(test: PumpTest, theis: Fit) -> Result:
    """All wells on one line against t/r^2. The window starts from Theis's fit, and narrows until the line agrees."""
    wells = test.while_pumping

    def x(well: Series) -> Array:
        return np.log(well.time / (well.distance or 1.0) ** 2)

    logs = np.concatenate([x(well) for well in wells])
    u = np.exp(theis.values[1] - theis.values[0] - logs) / 4
    while True:
        window = _window(u)
        line = _line(test, wells, x, window)
        intercept, slope = line.fit.values.tolist()
        zero = float(np.clip(-intercept / slope, -200, 200))  # ln(t0/r^2)
        u = np.maximum(u, _JACOB / 4 * np.exp(zero - logs))
        if (_window(u) == window).all():
            break
    storativity = _JACOB * line.transmissivity * math.exp(zero)
    gradient = np.array([1, zero + 1]) / slope
    # The logarithm falls short of W(u) by u, which moves the line's intercept, and so ln S, by about as much.
    error = math.hypot(math.sqrt(max(gradient @ line.fit.covariance @ gradient, 0.0)), float(u[window].max()) / 2)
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
        working=(*_slope_working(test, line, "t/r^2"), f"S = 2.25 T t0 / r^2 = {figure(storativity, 4)}"),
        curves=line.curves,
    )


def run_recovery(test: PumpTest, theis: Fit) -> Result:
    """Residual drawdown against t/t', the times since the pump's start and since its stop."""
    stop = test.stop or math.inf
    wells = [well.part(well.time > stop) for well in test.wells]
    spread = math.exp(theis.values[1] - theis.values[0]) / 4
    u = np.concatenate([spread * (well.distance or 1.0) ** 2 / (well.time - stop) for well in wells])
    window = _window(u)
    line = _line(test, wells, lambda well: np.log(well.time / (well.time - stop)), window)
    advice = "The line misses zero drawdown at t/t' = 1, as with recharge, a boundary or a wrong static level."
    offset = abs(line.fit.values[0]) / float(test.drawdown.max())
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
            below("residual_drawdown", "Drawdown left at t/t' = 1, over the largest", offset, 0.1, advice),
        ),
        notes=("The recovery line gives no S.",),
        working=_slope_working(test, line, "t/t'"),
        curves=line.curves,
    )
