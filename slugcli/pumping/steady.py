"""Thiem (1906): T from steady drawdown at several distances."""

import math

import numpy as np

from slugcli.errors import AnalysisError, InputError
from slugcli.fitting import linear_fit, log_interval
from slugcli.pumping.case import PumpAnalysis, pump_result
from slugcli.pumping.diagnosis import misfit_check
from slugcli.record import Array
from slugcli.result import Curve, at_least
from slugcli.units import Display


def analyze_steady(
    distance: Array,
    drawdown: Array,
    rate: float,
    show: Display,
    thickness: float | None = None,
    unconfined: bool = False,
) -> PumpAnalysis:
    """In an unconfined aquifer s - s^2/2B takes the place of s, which is the Dupuit form."""
    if len(set(distance.tolist())) < 2 or distance.min() <= 0:
        raise InputError("Thiem's method needs drawdown at two or more different distances, each above zero.")
    if not drawdown.any():
        raise AnalysisError("There is no drawdown: every value is zero. Check the column.")
    order = np.argsort(distance)
    distance, drawdown = distance[order], drawdown[order] * np.sign(drawdown[np.argmax(np.abs(drawdown))])
    if unconfined and not (thickness and drawdown.max() < thickness):
        raise InputError(
            f"An unconfined aquifer needs its --thickness, above the largest drawdown ({show.exact(drawdown.max())})."
        )
    half = 0.5 / thickness if unconfined and thickness else 0.0
    found = linear_fit(np.column_stack([np.ones(len(distance)), -np.log(distance)]), drawdown - half * drawdown**2)
    intercept, slope = found.values.tolist()
    if slope <= 0 or intercept / slope > math.log(1e7):
        raise AnalysisError(
            "The drawdown does not fade with distance. Give drawdown, not raw levels, and check the columns."
        )
    transmissivity, radius = rate / (2 * math.pi * slope), math.exp(intercept / slope)

    def fitted(at: Array) -> Array:
        linear = slope * np.log(radius / at)
        return 2 * linear / (1 + np.sqrt(np.maximum(1 - 4 * half * linear, 0.0)))

    line = np.geomspace(distance[0], max(radius, distance[-1]), 100)
    interval = None
    if len(distance) > 2:
        interval = log_interval(transmissivity, found.error(1) / slope, len(distance) - 2, fewest=1)
    cycle = show.text(slope * math.log(10), "length", 4)
    advice = "Two wells always lie on a line, so there is no interval. Add a third."
    result = pump_result(
        "thiem",
        transmissivity,
        interval,
        thickness,
        rmse=found.rmse,
        values={"S": None, "radius_of_influence_m": radius},
        checks=(
            at_least("wells", "Observation wells", len(distance), 3, advice),
            *[misfit_check(found.rmse, drawdown)] * bool(interval),
        ),
        notes=("A steady test gives no S, since storage no longer changes.",),
        working=(
            f"{'s - s^2/2B' if half else 's'} falls by {cycle} per log cycle of distance",
            f"T = 2.303 Q / (2 pi x {cycle}) = {show.text(transmissivity, 'transmissivity', 4)}",
            f"the line reaches zero at the radius of influence, {show.text(radius, 'length')}",
        ),
        curves=(Curve(distance, drawdown, fitted(distance), lambda: (line, fitted(line))),),
    )
    facts = {
        "Rate": show.exact(rate, "rate"),
        "Aquifer": "unconfined" if unconfined else "confined",
        "Thickness": show.exact(thickness) if thickness else None,
    }
    return PumpAnalysis(kind="steady", results=(result,), show=show, facts=facts)
