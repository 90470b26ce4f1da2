"""Springer and Gelhar (1991) and Butler (1998): a damped oscillator on a steady shape factor, at any damping."""

import math

import numpy as np

from slugcli.methods.method import Case, Method, needs_confined, needs_unconfined, without_inertia
from slugcli.methods.whole_curve import (
    conductivity_parameter,
    fit_whole,
    inertia_checks,
    length_parameter,
    whole_result,
)
from slugcli.models.oscillator import damping_ratio, laminar_friction, oscillator, oscillatory_friction
from slugcli.models.shape import Shape, bouwer_rice_shape, hvorslev_shape, time_lag
from slugcli.record import Array
from slugcli.result import Result, below
from slugcli.units import GRAVITY, figure

_STEP = 1e-6


def _run(name: str, case: Case, shape: Shape, oscillatory: bool) -> Result:
    well = case.well

    def resistances(values: Array) -> tuple[float, float, float]:
        """The aquifer's time lag, the casing's friction, and Le."""
        length = math.exp(values[1])
        lag = time_lag(well.storage_radius, well.open_length, shape.factor, math.exp(values[0]))
        if oscillatory:
            return lag, oscillatory_friction(lag, length, well.casing_radius, well.viscosity), length
        return lag, laminar_friction(length, well.casing_radius, well.viscosity), length

    def curve(time: Array, values: Array) -> Array:
        lag, friction, length = resistances(values)
        scaled = np.maximum(time, 0.0) * math.sqrt(GRAVITY / length)
        return oscillator(scaled, damping_ratio(lag + friction, length), well.sensor_depth / length)

    def response(time: Array, values: Array) -> Array:
        base = curve(time, values)
        moved = [curve(time + _STEP, values), *(curve(time, values + step) for step in _STEP * np.eye(2))]
        return np.column_stack([base, *((other - base) / _STEP for other in moved)])

    whole = fit_whole(case, response, [conductivity_parameter(case, shape.factor), length_parameter(case)])
    lag, friction, length = resistances(whole.fit.values)
    ratio = damping_ratio(lag + friction, length)
    share = below(
        "casing_friction",
        "Casing friction, share of the damping",
        friction / (lag + friction),
        0.5,
        "Friction in the casing causes much of the damping, so K leans on the casing radius and the viscosity.",
        caution=0.25,
    )
    values = {
        "effective_length_m": length,
        "damping_ratio": ratio,
        "friction_s": friction,
        "shape_factor": shape.factor,
    }
    working = (
        *shape.working,
        f"fitted effective length Le = {case.show.text(length, 'length', 4)} and damping ratio f = {figure(ratio, 4)}",
        f"2 f sqrt(Le/g) = {figure(lag + friction, 4)} s, of which casing friction F = {figure(friction)} s",
        "K = rc^2 x shape factor / (2 b [2 f sqrt(Le/g) - F])",
    )
    checks = [*inertia_checks(case, whole, 1), share]
    return whole_result(name, case, whole, dict(values), checks, working, shape.notes)


_MERIT = "it allows for the water column's inertia at any damping"
SPRINGER_GELHAR = Method(
    "springer-gelhar",
    "Springer and Gelhar (1991), as in Reddy et al. (1998)",
    lambda case: _run("springer-gelhar", case, bouwer_rice_shape(case.well, case.curves), oscillatory=True),
    "type-curves",
    rank=4,
    merit=_MERIT,
    objections=(needs_unconfined,),
    needless=(without_inertia,),
)
BUTLER = Method(
    "butler",
    "Butler (1998)",
    lambda case: _run("butler", case, hvorslev_shape(case.well), oscillatory=False),
    "linear",
    rank=4,
    merit=_MERIT,
    objections=(needs_confined,),
    needless=(without_inertia,),
)
