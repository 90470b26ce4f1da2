"""Drawdown with leakage, delayed storage, an image well, and the pumped well's own storage and skin."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import kve

from slugcli.models.aquifer import Complex
from slugcli.models.inversion import hyperbola
from slugcli.record import Array

_FARTHEST = 600.0  # of a Bessel function's argument; beyond it nothing arrives, and the function would underflow


@dataclass(frozen=True, kw_only=True)
class PumpedAquifer:
    """A well through a uniform aquifer, in SI. With only T and S it is Theis's (1935).

    `leakage_factor` is Hantush and Jacob's (1955) B. `delayed_storage` is released with the time constant `delay`, as
    by Boulton (1963). The radii are those of Papadopulos and Cooper (1967); with no screen radius the well is a line.
    """

    transmissivity: float
    storativity: float
    leakage_factor: float = math.inf
    delayed_storage: float = 0.0
    delay: float = 1.0
    screen_radius: float = 0.0
    casing_radius: float = 0.0
    skin: float = 0.0

    def drawdown(self, time: Array, rate: float, distance: float | None, image: float = 0.0) -> Array:
        """At a distance, or in the pumped well if that is None, for times above zero.

        `image` is the distance to an image well: positive if it pumps too, as behind a barrier, and negative if it
        injects, as behind a river.
        """
        p, kernel = _inversion(time.tobytes())
        storage = self.storativity + self.delayed_storage / (1 + p * self.delay)
        q = np.sqrt(p * storage / self.transmissivity + self.leakage_factor**-2)
        radius = self.screen_radius * math.exp(max(-self.skin, 0.0))  # a negative skin is a wider well

        def head(at: float) -> Complex:
            """Per unit of flow from the aquifer, times 2 pi T."""
            beyond = q * max(at - radius, 0.0)
            near = np.abs(beyond) < _FARTHEST
            source = q * radius * kve(1, q * radius) if radius else 1.0
            return np.where(near, kve(0, q * max(at, radius)) * np.exp(-beyond * near) / source, 0.0)

        mirrored = math.copysign(1.0, image) * head(abs(image)) if image else 0.0
        inside = head(radius) + max(self.skin, 0.0) if radius else np.zeros_like(q)
        inside = inside + mirrored if distance is None else inside
        from_aquifer = rate / p / (1 + self.casing_radius**2 * p * inside / (2 * self.transmissivity))
        seen = inside if distance is None else head(distance) + mirrored
        return (kernel @ np.nan_to_num(from_aquifer * seen)).real / (2 * math.pi * self.transmissivity)


@lru_cache(maxsize=64)
def _inversion(times: bytes) -> tuple[Complex, Complex]:
    """Nodes p, and the matrix that takes a transform there to these times. A fit asks for the same times again."""
    time = np.frombuffer(times)
    first = math.floor(math.log10(time.min()))
    p, weights = hyperbola(first, max(math.ceil(math.log10(time.max())), first + 1))
    return p, np.exp(np.outer(time, p)) * weights
