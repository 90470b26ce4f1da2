"""Drawdown around a pumped well."""

import math

import numpy as np
from scipy.special import exp1, k0

from slugcli.models.inversion import stehfest
from slugcli.record import Array

_LAST_ARGUMENT = 16  # of K0 in Neuman's series, where a term has fallen below 1e-7
_MOST_TERMS = 600  # enough for beta down to 1e-4


def theis(time: Array, distance: float | Array, rate: float, transmissivity: float, storativity: float) -> Array:
    """Theis (1935): s = Q W(u) / (4 pi T) with u = r^2 S / (4 T t). Zero until the pump starts."""
    u = distance**2 * storativity / (4 * transmissivity * np.maximum(time, 1e-100))
    return rate / (4 * math.pi * transmissivity) * exp1(u)


def neuman(time: Array, sigma: float, beta: float, height: float | None = None) -> Array:
    """W = 4 pi T s / Q of Neuman's delayed yield, for a fully penetrating pumped well.

    `time` is T t / (r^2 S), `sigma` is S/Sy and `beta` is (r/B)^2 Kz/Kr. `height` is a piezometer's height above the
    aquifer's base as a fraction of B; None is a full screen. The transform is a series over the roots of
    e tan e = p / (sigma beta).
    """
    nodes, weights = stehfest()
    p = (nodes / time[:, None])[..., None]
    count = min(math.ceil(_LAST_ARGUMENT / (math.pi * math.sqrt(beta))) + 2, _MOST_TERMS)
    base = math.pi * np.arange(count)
    target = p / (sigma * beta)
    angle = np.arctan(target / (base + np.minimum(np.sqrt(target), 1.0)))
    for _ in range(5):
        root = base + angle
        angle -= (angle - np.arctan(target / root)) / (1 + target / (root**2 + target**2))
    root = base + angle
    sine = np.sin(angle) * (-1.0) ** np.arange(count)
    vertical = sine / root if height is None else np.cos(root * height)
    terms = k0(np.sqrt(beta * root**2 + p)) * sine * vertical / (root + np.sin(2 * angle) / 2)
    return np.maximum(4 * terms.sum(axis=-1) / p[..., 0] @ weights / time, 0.0)
