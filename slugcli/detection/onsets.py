"""Where the level suddenly starts to move."""

from bisect import bisect_left, insort

import numpy as np

from slugcli.record import Array

_HISTORY = 8  # blocks looked back on
_SUDDEN = 3.0  # times the most that the level moved in any of them
_CLEAR = 7.0  # times the noise
_WIDEST = 512  # readings in a block


def onsets_of(time: Array, level: Array, noise: float) -> list[int]:
    """The last undisturbed reading before each sudden move.

    The record is searched as it is and then averaged in ever wider blocks, where a pour looks as sudden as a dropped
    slug does between two readings. An oscillation never triggers, since it moves no faster than it did just before.
    """
    onsets: list[int] = []
    times, means, width = time, level, 1
    while len(means) >= 4 and width <= _WIDEST:
        for block in _sudden_blocks(times, means, noise, width):
            first, last = block * width, min((block + 3) * width, len(level))
            near = onsets[bisect_left(onsets, first - width) : bisect_left(onsets, last)]
            base = means[block]
            size = float(np.abs(means[block + 1 : block + 3] - base).max())
            # A finer onset already marks this move, unless the level was well on its way by then.
            if near and (width == 1 or abs(level[near[0]] - base) < max(0.25 * size, 4 * noise)):
                continue
            if width > 1 and np.ptp(level[first - 2 * width : first]) > size + 6 * noise:
                continue  # averaging has hidden an oscillation that was already under way
            onset = _last_quiet(level, first, last, base, size, noise)
            if not near or onset < near[0]:
                insort(onsets, onset)
        even = len(means) // 2 * 2
        times, means = ((values[:even:2] + values[1:even:2]) / 2 for values in (times, means))
        width *= 2
    return onsets


def _sudden_blocks(times: Array, means: Array, noise: float, width: int) -> list[int]:
    steps, spans = np.abs(np.diff(means)), np.diff(times)
    double = np.append(np.abs(means[2:] - means[:-2]), 0.0)
    blocks = np.flatnonzero(np.maximum(steps, double) > _CLEAR * noise)
    blocks = blocks[blocks >= (0 if width == 1 else 2)]
    earlier = blocks[:, None] - np.arange(1, _HISTORY + 1)
    past = np.where(earlier >= 0, steps[np.maximum(earlier, 0)], 0.0)
    # Over a gap, or when the logger slows down, the same speed makes a longer step.
    speed = (np.maximum(past - 4 * noise, 0.0) / spans[np.maximum(earlier, 0)]).max(axis=1, initial=0.0)
    oldest = np.maximum(blocks - _HISTORY, 0)
    looked_back = np.maximum(times[blocks] - times[oldest], 1e-9)
    unseen = np.where(blocks > 0, 2 * noise / np.sqrt(width), 0.0)  # a slope that the noise would hide
    speed = np.maximum(speed, (np.abs(means[blocks] - means[oldest]) + unseen) / looked_back)
    most = past.max(axis=1, initial=0.0)
    reach = times[np.minimum(blocks + 2, len(times) - 1)] - times[blocks]
    single = steps[blocks] > np.maximum(_SUDDEN * np.maximum(most, speed * spans[blocks]), _CLEAR * noise)
    paired = double[blocks] > np.maximum(_SUDDEN * np.maximum(1.5 * most, speed * reach), _CLEAR * noise)
    return blocks[single | paired].tolist()


def _last_quiet(level: Array, first: int, last: int, base: float, size: float, noise: float) -> int:
    departure = level[first:last] - base
    index = int(np.argmax(np.abs(departure) >= min(max(0.4 * size, 5 * noise), 0.99 * size)))
    moved = departure * np.sign(departure[index])
    while index > 0 and moved[index] > max(2.5 * noise, 0.02 * size):
        index -= 1
    return first + index
