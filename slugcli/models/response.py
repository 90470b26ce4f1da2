"""H/H0 of the linear slug models with storage, and its derivatives.

The transform is G / D with D = 1 + s G and G = (Le/g) s + F + rc^2 Omega(s) / (2 b K). A sensor z below the static
level subtracts (z/g) s from the numerator. Time is scaled by K / (rw^2 Ss), which makes Omega a function of the
geometry alone: its values on a contour serve a whole fit.
"""

import cmath
import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from slugcli.models.aquifer import Complex, Modes
from slugcli.models.inversion import hyperbola
from slugcli.models.oscillator import laminar_friction
from slugcli.models.shape import time_lag
from slugcli.record import Array
from slugcli.units import GRAVITY
from slugcli.well import Well


@dataclass(frozen=True)
class _System:
    """The coefficients of G and of the sensor term, in scaled time."""

    modes: Modes
    lag: float
    mass: float
    friction: float
    sensor: float

    def denominator(self, x: complex) -> tuple[complex, complex, complex, list[complex]]:
        """D with two derivatives at one point, and the aquifer term of G with two derivatives."""
        aquifer = [self.lag * complex(part[0]) for part in self.modes.resistance(np.array([x]))]
        g, slope = self.mass * x + self.friction + aquifer[0], self.mass + aquifer[1]
        return 1 + x * g, g + x * slope, 2 * slope + x * aquifer[2], aquifer


def response(
    time: Array, well: Well, modes: Modes, conductivity: float, specific_storage: float, length: float = 0.0
) -> Array:
    """Five columns at the times since the start: H/H0 and its derivatives by t, ln K, ln Ss and ln Le.

    `length` is Le; zero leaves out inertia, and with it casing friction and the sensor's depth.
    """
    rate, system = _scaled(well, modes, conductivity, specific_storage, length)
    initial = 1 - well.sensor_depth / length if length else 1.0
    columns = np.zeros((len(time), 5))
    columns[:, 0] = initial
    started = time > 1e-12 * max(time.max(), 0.0)
    if not started.any():
        return columns
    scaled = rate * time[started]
    first = math.floor(math.log10(scaled.min()))
    x, weights, omega, omega_slope = _contour(modes, first, max(math.ceil(math.log10(scaled.max())), first + 1))

    aquifer, storage, column = system.lag * omega, system.lag * x * omega_slope, system.mass * x + system.friction
    denominator = 1 + x * (column + aquifer)
    level = (column + aquifer - system.sensor * x) / denominator
    by_g = (1 + system.sensor * x * x) / denominator**2
    transforms = np.stack([level, x * level - initial, -by_g * (aquifer + storage), by_g * storage, by_g * column], 1)

    values = np.zeros((len(scaled), 5))
    pole = _pole(system) if length else None
    if pole is not None:
        # No contour can follow an oscillation for long. Take the pole pair out and add it back in closed form.
        simple, double = _principal_parts(system, pole)
        near, far = 1 / (x - pole)[:, None], 1 / (x - pole.conjugate())[:, None]
        transforms -= (simple + double * near) * near + (simple.conj() + double.conj() * far) * far
        values += 2 * (np.exp(pole * scaled)[:, None] * (simple + double * scaled[:, None])).real
    exponent = np.outer(scaled, x)
    kernel = np.exp(exponent, out=np.zeros_like(exponent), where=exponent.real > -40)
    values += (kernel @ (weights[:, None] * transforms)).real
    values[:, 1] *= rate
    columns[started] = values
    return columns


def damping_of(
    well: Well, modes: Modes, conductivity: float, specific_storage: float, length: float
) -> tuple[float, float] | None:
    """The damping ratio and angular frequency of the response's oscillating part, unless that is a mere ripple."""
    rate, system = _scaled(well, modes, conductivity, specific_storage, length)
    pole = _pole(system)
    if pole is None or 2 / abs(pole * system.denominator(pole)[1]) < 0.5:  # its amplitude over H0
        return None
    return -pole.real / abs(pole), rate * pole.imag


def _scaled(well: Well, modes: Modes, conductivity: float, storage: float, length: float) -> tuple[float, _System]:
    rate = conductivity / (well.screen_radius**2 * storage)
    return rate, _System(
        modes,
        lag=rate * time_lag(well.storage_radius, well.open_length, 1.0, conductivity),
        mass=rate**2 * length / GRAVITY,
        friction=rate * laminar_friction(length, well.casing_radius, well.viscosity),
        sensor=rate**2 * well.sensor_depth / GRAVITY if length else 0.0,
    )


@lru_cache(maxsize=128)
def _contour(modes: Modes, first: int, last: int) -> tuple[Complex, Complex, Complex, Complex]:
    nodes, weights = hyperbola(first, last)
    omega, slope, _ = modes.resistance(nodes)
    return nodes, weights, omega, slope


def _pole(system: _System) -> complex | None:
    """The root of D above the real axis, or None when it is so near the axis that the contour copes."""
    x = 1j / math.sqrt(system.mass)
    for _ in range(3):  # the quadratic for a frozen Omega brings Newton's method within reach
        resistance = system.friction + system.denominator(x)[3][0]
        root = cmath.sqrt(resistance**2 - 4 * system.mass)
        larger = max(-resistance + root, -resistance - root, key=abs) / (2 * system.mass)
        x = complex(larger.real, max(abs(larger.imag), 0.05 * abs(larger)))
    for _ in range(30):
        value, slope, _, _ = system.denominator(x)
        step = value / slope
        if abs(step) < 1e-7 * abs(x):
            return x - step if x.imag > 0.01 * abs(x) else None
        x -= step * min(1.0, 0.5 * abs(x) / abs(step))
        x = complex(x.real, abs(x.imag))
    return None


def _principal_parts(system: _System, pole: complex) -> tuple[Complex, Complex]:
    """The coefficients of 1/(x - pole) and 1/(x - pole)^2 in each of the five transforms."""
    _, slope, bend, (aquifer, first, second) = system.denominator(pole)
    sensor = 1 + system.sensor * pole**2
    storage, storage_slope = pole * first, first + pole * second
    change = np.array([-aquifer - storage, storage, system.mass * pole + system.friction])
    change_slope = np.array([-first - storage_slope, storage_slope, system.mass])
    double = sensor * change / slope**2
    simple = (sensor * change_slope + 2 * system.sensor * pole * change) / slope**2 - double * bend / slope
    residue = -sensor / (pole * slope)
    return np.concatenate([[residue, pole * residue], simple]), np.concatenate([[0, 0], double])
