"""Conditions that several methods share, with their limits and sources."""

import math

from slugcli.models.shape import nominal_length
from slugcli.models.van_der_kamp import ALPHA_WARNING, CRITICAL_DAMPING, Solution
from slugcli.result import Check, below
from slugcli.well import Well

_PIPE_FRICTION = 0.005  # van der Kamp's coefficient for turbulent flow in a smooth casing


def length_check(fitted: float, well: Well) -> Check:
    """ASTM D5785 asks that the two effective lengths agree within 20%."""
    return below(
        "effective_length",
        "Effective length, misfit to geometry",
        abs(nominal_length(well) - fitted) / fitted,
        0.2,
        "The period does not match the water column in the well. Check the depths and the radii; "
        "a narrowing in the casing also lengthens the period.",
    )


def displacement_check(size: float, well: Well) -> Check:
    return below(
        "displacement",
        "Displacement over water column",
        abs(size) / well.water_column,
        0.2,
        "The displacement is large for this water column, so the response is not linear. Use a smaller slug.",
        caution=0.1,
    )


def turbulence_check(size: float, casing_radius: float, damping_ratio: float) -> Check:
    return below(
        "turbulent_friction",
        "Turbulent friction over damping",
        _PIPE_FRICTION * abs(size) / casing_radius / damping_ratio,
        1.0,
        "Turbulence in the casing may cause much of the damping, which makes K too low. Repeat with a smaller slug.",
        caution=0.5,
    )


def van_der_kamp_checks(solution: Solution, size: float, casing_radius: float, well: Well | None) -> list[Check]:
    """Those of ASTM D5785 and of van der Kamp's appendix. Without a `well`, the depths are not known."""
    checks = [
        below(
            "alpha",
            "alpha",
            solution.alpha,
            0.1,
            "Storage near the well is too large for van der Kamp's approximation. Use kipp, or check the storage.",
            caution=ALPHA_WARNING,
        ),
        below(
            "d",
            "Damping parameter d",
            solution.damping_ratio,
            CRITICAL_DAMPING,
            "Van der Kamp's method loses accuracy from d = 0.2 on. Prefer an inertial fit of the whole curve.",
            caution=0.2,
        ),
    ]
    if well:
        checks = [length_check(solution.effective_length, well), *checks, displacement_check(size, well)]
    laminar = below(
        "laminar_friction",
        "Laminar friction over damping",
        4 * (well.viscosity if well else Well.viscosity) / casing_radius**2 / solution.damping,
        0.2,
        "Friction in the casing causes part of the damping, which makes K too low. Use a method that allows for it.",
        caution=0.1,
    )
    return [*checks, laminar, turbulence_check(size, casing_radius, solution.damping / solution.frequency)]


def interval_check(symbol: str, interval: tuple[float, float], advice: str) -> Check:
    label = f"Interval of {symbol}, high over low"
    return below("interval", label, interval[1] / interval[0], 3.0, advice, caution=1.5, decisive=True)


def outlier_notes(count: int) -> tuple[str, ...]:
    return (f"{count} reading{'s' * (count > 1)} far off the curve left out.",) if count else ()


def fit_check(rmse: float, noise: float, size: float) -> Check:
    return below(
        "fit",
        "Misfit beyond the noise, over H0",
        math.sqrt(max(rmse**2 - noise**2, 0.0)) / abs(size),
        0.04,
        "The model follows the readings poorly. Look at the plot, and check the well's description and the window.",
        caution=0.015,
        decisive=True,
    )
