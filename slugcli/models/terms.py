"""The terms of G, the well's resistance in the Laplace domain (docs/methods.md).

G is their sum. A new effect is one more term: `StorageModel` derives the response and its Jacobian from what is here.
"""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from slugcli.fitting import Values
from slugcli.models.model import CONDUCTIVITY, EFFECTIVE_LENGTH, SPECIFIC_STORAGE
from slugcli.models.oscillator import laminar_friction
from slugcli.models.shape import time_lag
from slugcli.units import GRAVITY
from slugcli.well import Well

Number = Any  # one complex number, or an array of them


class Nodes(NamedTuple):
    """Values of the Laplace variable, with the aquifer's Omega there and its first two derivatives by s."""

    s: Number
    omega: Number
    omega_slope: Number
    omega_bend: Number


class Resistance(NamedTuple):
    """A term in seconds, with its first two derivatives by s.

    `by` holds, for each parameter that the term depends on, its derivative by that and the same derivative of `slope`.
    """

    value: Number
    slope: Number
    bend: Number
    by: Mapping[str, tuple[Number, Number]]


Term = Callable[[Nodes, Well, Values], Resistance]


def aquifer(nodes: Nodes, well: Well, values: Values) -> Resistance:
    """rc^2 Omega / (2 b K), where Omega depends on Ss s / K."""
    conductivity, storage = values[CONDUCTIVITY], values[SPECIFIC_STORAGE]
    lag = time_lag(well.storage_radius, well.open_length, 1.0, conductivity)
    value, slope, bend = lag * nodes.omega, lag * nodes.omega_slope, lag * nodes.omega_bend
    stored, stored_slope = nodes.s * slope, slope + nodes.s * bend  # the derivatives by ln Ss
    by = {
        CONDUCTIVITY: (-(value + stored) / conductivity, -(slope + stored_slope) / conductivity),
        SPECIFIC_STORAGE: (stored / storage, stored_slope / storage),
    }
    return Resistance(value, slope, bend, by)


def inertia(nodes: Nodes, well: Well, values: Values) -> Resistance:
    """(Le/g) s, the mass of the water column."""
    mass = values[EFFECTIVE_LENGTH] / GRAVITY
    return Resistance(mass * nodes.s, mass, 0.0, {EFFECTIVE_LENGTH: (nodes.s / GRAVITY, 1 / GRAVITY)})


def steady_friction(nodes: Nodes, well: Well, values: Values) -> Resistance:
    """8 nu Le / (g rc^2), for steady laminar flow in the casing."""
    per_metre = laminar_friction(1.0, well.casing_radius, well.viscosity)
    return Resistance(per_metre * values[EFFECTIVE_LENGTH], 0.0, 0.0, {EFFECTIVE_LENGTH: (per_metre, 0.0)})


WITHOUT_INERTIA: tuple[Term, ...] = (aquifer,)
WITH_INERTIA: tuple[Term, ...] = (aquifer, inertia, steady_friction)
