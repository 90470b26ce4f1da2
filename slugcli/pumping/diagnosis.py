"""The checks of a pumping test: its storativity, its fit, and its late derivative."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from slugcli.checks import interval_check
from slugcli.fitting import linear_fit
from slugcli.pumping.series import Series
from slugcli.record import Array
from slugcli.result import Check, below, within

CONFINED, UNCONFINED = (1e-5, 1e-3), (0.05, 0.30)
LATE = 4.0  # the late readings span this factor of time


def storativity_check(storativity: float, unconfined: bool) -> Check:
    """Against the range of the stated kind of aquifer, else of the nearer one."""
    drains = unconfined or storativity > math.sqrt(CONFINED[1] * UNCONFINED[0])
    if storativity < CONFINED[0] or storativity > UNCONFINED[1]:
        advice = (
            "S is outside the confined and the unconfined range. Check the distance, the units and the static level."
        )
    elif unconfined:
        advice = "S is low for an unconfined aquifer, whose drainage is delayed. Use neuman, or pump for longer."
    else:
        advice = "S lies between the confined and the unconfined range, as with leakage or delayed yield. Try neuman."
    label = f"S, {'unconfined' if drains else 'confined'} range"
    check = within("storativity", label, storativity, UNCONFINED if drains else CONFINED, advice)
    return replace(check, decisive=storativity > 1)


def misfit_check(rmse: float, drawdown: Array) -> Check:
    advice = "The model follows the readings poorly. Look at the plot, and check the rate, the times and the distances."
    return below(
        "fit", "Misfit over the largest drawdown", rmse / float(np.abs(drawdown).max()), 0.08, advice, 0.03, True
    )


def precision_check(interval: tuple[float, float]) -> Check:
    advice = "The readings fix T only loosely. Pump for longer, or add readings."
    return interval_check("T", interval, advice)


def derivative_checks(wells: Sequence[Series], expected: Callable[[Series], Array], error: float = 0.0) -> list[Check]:
    """The late slope of drawdown on ln t against the `expected` drawdown's, whose logarithm has this `error`."""
    ratios = []
    for well in wells:
        late = well.part(well.time >= well.time[-1] / LATE) if len(well.time) else well
        if len(late.time) >= 4:
            design = np.column_stack([np.ones(len(late.time)), np.log(late.time / late.time[0])])
            seen, slope = linear_fit(design, late.drawdown), linear_fit(design, expected(late)).values[1]
            if slope > 0:
                ratio = float(seen.values[1] / slope)
                ratios.append((ratio, abs(ratio - 1) > 3 * math.hypot(seen.error(1) / slope, error * min(ratio, 1))))
    if not ratios:
        return []
    ratio, clear = max(ratios, key=lambda item: (item[1], abs(math.log(max(item[0], 1e-3)))))
    cause = (
        "rises, which points to a barrier boundary"
        if ratio > 1
        else "falls, which points to leakage or a recharge boundary"
    )
    advice = f"The late derivative {cause}. These methods model neither; fit the earlier readings with --end."
    check = within("late_derivative", "Late derivative over the model's", max(ratio, 0.0), (0.8, 1.25), advice)
    return [check if check.passed or clear else replace(check, passed=True, caution=True, advice=_NOISY)]


_NOISY = (
    "The late derivative departs from the model, but the readings leave it open whether leakage or a boundary shows."
)


def log_derivative(time: Array, drawdown: Array, reach: float = 0.35) -> tuple[Array, Array]:
    """ds/d(ln t), as the slope of the readings within `reach` of ln t, and at least the neighbours."""
    logs, slopes = np.log(time), []
    for index in range(1, len(time) - 1):
        first = min(int(np.searchsorted(logs, logs[index] - reach)), index - 1)
        last = max(int(np.searchsorted(logs, logs[index] + reach)), index + 2)
        centred = logs[first:last] - logs[first:last].mean()
        slopes.append(centred @ drawdown[first:last] / (centred @ centred))
    return time[1:-1], np.array(slopes)
