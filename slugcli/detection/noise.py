"""A record's noise, and its single spikes."""

import numpy as np

from slugcli.record import Array, Indices


def _bends(time: Array, level: Array) -> Array:
    """How far each inner reading lies from the line through its two neighbours."""
    share = (time[1:-1] - time[:-2]) / (time[2:] - time[:-2])
    return level[1:-1] - level[:-2] - share * (level[2:] - level[:-2])


def noise_of(time: Array, level: Array) -> float:
    """The standard deviation of a reading, from the quieter part of the record; at least half the resolution."""
    if len(level) < 5:
        return 1e-6
    stride = len(level) // 100_000 + 1
    bends = np.abs(_bends(time, level)[::stride])
    scatter = min(np.quantile(bends, [0.3, 0.5]) / [0.472, 0.826])  # those quantiles for unit white noise
    if 12 <= len(bends) < 200:  # in a short, sparse table most bends are the response itself
        scatter = min(scatter, 2 * np.sqrt(np.convolve(bends**2, np.ones(5) / 5, "valid").min()))
    steps = np.abs(np.diff(level))[::stride]
    steps = steps[steps > 1e-9]
    resolution = float(steps.min()) if len(steps) else 0.0
    if resolution > 0.02 * np.ptp(level):  # too coarse to be a resolution: the record holds nothing but steps
        resolution = min(resolution, 1e-3)
    # Just over a half, so that no round multiple of the noise equals a step of the readings.
    return float(max(scatter, 0.503 * resolution, 1e-5 * np.ptp(level), 1e-6))


def spikes_of(time: Array, level: Array, noise: float) -> Indices:
    """Readings, alone or in a pair, that stand far off a line which is smooth on both sides of them."""
    found = []
    steps = np.diff(level)
    for width in (1, 2):
        inner = np.flatnonzero(np.abs(steps[2 : max(len(steps) - 2 - width, 2)]) > 6 * noise) + 3
        before, after = inner - 1, inner + width
        slope = (level[after] - level[before]) / (time[after] - time[before])
        offsets = np.array(
            [level[inner + k] - level[before] - slope * (time[inner + k] - time[before]) for k in range(-3, width + 3)]
        )
        size, around = np.abs(offsets[3:-3]).min(axis=0), np.abs(np.delete(offsets, range(3, 3 + width), 0)).max(axis=0)
        calm = around < np.maximum(0.2 * size, np.minimum(4 * noise, 0.5 * size))
        lead, lag = time[inner] - time[before], time[after] - time[after - 1]
        even = np.maximum(lead, lag) < 4 * np.minimum(lead, lag)  # beside a gap, a line says nothing
        found += [inner[(size > 6 * noise) & calm & even] + k for k in range(width)]
    return np.unique(np.concatenate(found))
