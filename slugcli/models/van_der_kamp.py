"""Transmissivity from the frequency and damping of an oscillation (van der Kamp 1976; ASTM D5785)."""

import math
from dataclasses import dataclass

from scipy.special import lambertw

from slugcli.errors import AnalysisError
from slugcli.units import GRAVITY

CRITICAL_DAMPING = 0.7  # the d from which van der Kamp (1976) sees no oscillation
ALPHA_WARNING = 0.02  # where the 1992 program begins to warn


@dataclass(frozen=True)
class Solution:
    """T with the values on the way to it, in SI. `a`, `b` and `alpha` are the paper's."""

    transmissivity: float
    frequency: float
    damping: float
    storativity: float
    effective_length: float
    damping_ratio: float  # the paper's d
    a: float
    b: float
    alpha: float


def solve(frequency: float, damping: float, casing_radius: float, screen_radius: float, storativity: float) -> Solution:
    """Solve T = b + a ln T (van der Kamp, equations 36 to 39). Valid for alpha << 0.1 and d < 0.7.

    Of the two roots the one above a is physical. It is the lower branch of Lambert's W.
    """
    natural = math.hypot(frequency, damping)
    ratio = damping / natural
    a = casing_radius**2 * natural / (8 * ratio)
    scale = 0.79 * screen_radius**2 * storativity * natural
    if not 0 < scale < a / math.e:
        raise AnalysisError(
            f"Van der Kamp's equation has no solution with a storage coefficient of {storativity:.3g}. "
            "Check the specific storage and the radii."
        )
    transmissivity = -a * float(lambertw(-scale / a, -1).real)
    alpha = 0.89 * screen_radius * math.sqrt(storativity / transmissivity * natural)
    length = GRAVITY / natural**2
    return Solution(transmissivity, frequency, damping, storativity, length, ratio, a, -a * math.log(scale), alpha)


def solve_critical(length: float, casing_radius: float, screen_radius: float, storativity: float) -> Solution:
    """The paper's rough estimate for a critically damped well: take d = 0.7 and the length from the geometry."""
    natural = math.sqrt(GRAVITY / length)
    frequency = natural * math.sqrt(1 - CRITICAL_DAMPING**2)
    return solve(frequency, natural * CRITICAL_DAMPING, casing_radius, screen_radius, storativity)
