"""Records with the troubles of real ones, drawn at random, to score detection on.

The responses are plain closed forms that share nothing with the product's models: only the tests' starts are known.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import numpy as np
from scipy.signal import lfilter
from scipy.special import exp1

from slugcli.record import Array, Record

HOUR, DAY = 3600.0, 86400.0


@dataclass(frozen=True)
class TrueTest:
    start: float
    displacement: float
    seconds_taken: float
    immersion: int = 1
    bails: int = 0


@dataclass(frozen=True)
class Troubled:
    record: Record
    tests: list[TrueTest] = field(default_factory=list)


def _between(rng: np.random.Generator, low: float, high: float) -> float:
    """Evenly in the logarithm."""
    return math.exp(rng.uniform(math.log(low), math.log(high)))


def _sign(rng: np.random.Generator) -> float:
    return float(rng.choice([-1, 1]))


def _ramp(time: Array, start: float, length: float, size: float = 1.0) -> Array:
    return size * np.clip((time - start) / length, 0, 1)


def _ring(rng: np.random.Generator, time: Array, start: float, size: float, periods=(1.5, 6.0), fades=(0.7, 4.0)):
    since = np.maximum(time - start, 0)
    swing = np.cos(2 * math.pi * since / rng.uniform(*periods) + rng.uniform(0, 6.3))
    return size * (time > start) * swing * np.exp(-since / rng.uniform(*fades))


def _steady(rng: np.random.Generator, lag: float) -> Callable[[Array], Array]:
    """An exponential, bent by a faster and a slower one as storage or a filter pack would."""
    early, late = rng.uniform(0, 0.3), rng.uniform(0, 0.1)
    return lambda t: (1 - early - late) * np.exp(-t / lag) + early * np.exp(-5 * t / lag) + late * np.exp(-t / lag / 3)


def _swinging(rng: np.random.Generator) -> tuple[Callable[[Array], Array], float]:
    omega, ratio = 2 * math.pi / rng.uniform(5, 14), rng.uniform(0.08, 0.6)
    fade = ratio * omega
    return lambda t: np.exp(-fade * t) * (np.cos(omega * t) + ratio * np.sin(omega * t)), 1 / fade


def _slug(time: Array, test: TrueTest, shape: Callable[[Array], Array]) -> Array:
    """Displaced evenly over the time that it takes, or by so many bails."""
    if test.bails:
        parts = test.start + np.linspace(0, test.seconds_taken, test.bails)
        return test.displacement * np.mean([(time > at) * shape(np.maximum(time - at, 0)) for at in parts], axis=0)
    nodes, weights = np.polynomial.legendre.leggauss(8)
    newest, oldest = np.maximum(time - test.start - test.seconds_taken, 0), np.maximum(time - test.start, 0)
    ages = newest + np.outer(nodes + 1, oldest - newest) / 2
    return test.displacement * (oldest - newest) / test.seconds_taken * (weights @ shape(ages)) / 2


def _wander(rng: np.random.Generator, time: Array, size: float, pace: float) -> Array:
    """Smooth and aimless, as the air's pressure is."""
    waves = [np.sin(2 * math.pi * time / _between(rng, pace / 2, 4 * pace) + rng.uniform(0, 6.3)) for _ in range(5)]
    return size * np.sum(waves, axis=0) / math.sqrt(2.5)


def _logged(rng: np.random.Generator, time: Array, level: Array, tests: list[TrueTest]) -> Troubled:
    noise = _between(rng, 0.0003, 0.003)
    level = level + rng.normal(0, noise, len(time))
    if rng.random() < 0.3:
        level = level + lfilter([0.44], [1, -0.9], rng.normal(0, noise, len(time)))
    grain = rng.choice([1e-4, 1e-3, 3e-3])
    return Troubled(Record(time, np.round(level / grain) * grain), tests)


def field_day(rng: np.random.Generator) -> Troubled:
    """One logger in one to three wells: lowered, moved about, knocked and slipping, with gaps and changes of rate."""
    step = float(rng.choice([0.25, 0.5, 1.0]))
    parts: list[Callable[[Array], Array]] = []
    tests, now = [], rng.uniform(20, 200)
    for immersion in range(1, int(rng.choice([1, 1, 2, 3])) + 1):
        now = _immersion(rng, now, step, immersion, parts, tests) + rng.uniform(30, 400)
    time = np.arange(0, now, step)
    if rng.random() < 0.3:  # the logger slows down after each slug
        since = np.min([np.where(time > t.start - 20, time - t.start, np.inf) for t in tests], axis=0)
        time = time[(since < 100) | np.isinf(since) | (np.arange(len(time)) % int(rng.choice([4, 10])) == 0)]
    for _ in range(rng.poisson(0.5)):
        begin, length = rng.uniform(0, now), _between(rng, 10, 200)
        if all(not begin - 30 - t.seconds_taken * 3 < t.start < begin + length + 20 for t in tests):
            time = time[(time < begin) | (time > begin + length)]
    air = rng.choice([0.0, 10.2, -0.3]) + _wander(rng, time, 0.005, 4 * HOUR)
    return _logged(rng, time, air + np.sum([part(time) for part in parts], axis=0), tests)


def _immersion(rng: np.random.Generator, now: float, step: float, number: int, parts: list, tests: list) -> float:
    """Add one well's events to `parts` and its tests to `tests`. Returns when the logger is out again."""
    swings = step < 1 and rng.random() < 0.25
    lag = _between(rng, 8 * step + 3, 900)
    shape, lag = _swinging(rng) if swings else (_steady(rng, lag), lag)
    went_in, lowering, depth, own = now, _between(rng, 3, 50), rng.uniform(1.2, 8), []
    own.append(lambda t: depth * _ramp(t, went_in, lowering))
    own.append(partial(_slug, test=TrueTest(went_in, rng.uniform(0, 0.1), lowering), shape=shape))
    now += lowering
    for _ in range(rng.poisson(1)):  # the cable is adjusted
        now += rng.uniform(3, 60)
        own.append(partial(_ramp, start=now, length=1.5, size=_sign(rng) * rng.uniform(0.03, 0.25)))
    now += max(3 * lag, 40) * rng.uniform(1, 1.5)
    size, sign, poured = rng.uniform(0.3, 0.9), _sign(rng), not swings and rng.random() < 0.25
    for _ in range(rng.integers(1, 4)):
        taken = rng.uniform(0.1, 0.6) * min(lag, 500) if poured else rng.uniform(0.1, 0.8)
        test = TrueTest(
            now, sign * size * rng.choice([1, 1, 1.8]), taken, number, int(rng.choice([0, 0, 3, 12])) * poured
        )
        tests.append(test)
        own.append(lambda t, test=test: _slug(t, test, shape))
        if not poured:
            splash = rng.uniform(0, 2) * size, rng.spawn(1)[0]
            own.append(lambda t, at=now, s=splash: _ring(s[1], t, at, s[0], (0.3, 0.8), (0.1, 0.4)))
        now, sign = now + taken + max(lag * rng.uniform(5, 10), 40), -sign
    for _ in range(rng.poisson(rng.choice([0, 3, 8]))):
        at, knock = rng.uniform(went_in + lowering, now), (rng.uniform(0.02, 0.12), rng.spawn(1)[0])
        if not (swings or lag < 15) or all(not -15 < at - test.start < 4 * lag for test in tests):
            own.append(lambda t, at=at, k=knock: _ring(k[1], t, at, k[0]))
    if rng.random() < 0.3:
        own.append(partial(_ramp, start=rng.uniform(went_in, now), length=0.1, size=rng.uniform(0.005, 0.025)))
    if rng.random() < 0.2:
        phase = rng.uniform(0, 6.3)
        own.append(lambda t: 0.03 * np.sin(2 * math.pi * t / (12.4 * HOUR) + phase))
    lifting = _between(rng, 3, 20)
    parts.append(lambda t: np.sum([p(t) for p in own], axis=0) * (t > went_in) * (1 - _ramp(t, now, lifting)))
    return now + lifting


def clay(rng: np.random.Generator) -> Troubled:
    """A test that lasts from hours to two weeks, under the weather, read every few minutes."""
    lag = _between(rng, HOUR, 4 * DAY)
    step = float(rng.choice([60, 300, 900] if lag > 6 * HOUR else [30, 60, 120]))
    test = TrueTest(_between(rng, 10 * step, 30 * step + lag / 2), _sign(rng) * rng.uniform(0.5, 2), 1.0)
    time = np.arange(0, test.start + rng.uniform(2.5, 6) * lag, step)
    weather = _wander(rng, time, rng.uniform(0, 0.03), 2 * DAY)
    return _logged(rng, time, 12 + weather + _slug(time, test, _steady(rng, lag)), [test])


def no_baseline(rng: np.random.Generator) -> Troubled:
    """Logging begins with the slug in, or as a pour begins, and slows down as it goes."""
    lag = _between(rng, 10, 5000)
    poured = rng.random() < 0.5
    test = TrueTest(0.0, rng.uniform(0.2, 2), rng.uniform(0.02, 0.4) * min(lag, 1000) if poured else 1e-3)
    count = int(rng.choice([40, 150, 600]))
    time = np.unique(np.round(rng.uniform(5, 9) * lag * np.linspace(0, 1, count) ** 2.5, 1))[0 if poured else 1 :]
    return _logged(rng, time, 20 + _slug(time, test, _steady(rng, lag)), [test])


def _drawdown(rng: np.random.Generator) -> Callable[[Array], Array]:
    """A pumped well's: its own storage at first, then Theis's creep, which a leak may end."""
    storage, creep, leak = _between(rng, 3, 100), rng.uniform(0.02, 0.12), rng.choice([1e9, 500, 5000])
    return lambda t: -np.expm1(-t / storage) + creep * exp1(storage / (t / (1 + t / leak) + 1e-9))


def pumping(rng: np.random.Generator) -> Troubled:
    """A pump that runs once or in cycles, logged finely or every few minutes, with or without the time before it."""
    length = _between(rng, 1200, DAY)
    step = _between(rng, max(length / 5000, 1), min(length / 8, 900))
    curve, size = _drawdown(rng), _between(rng, 0.2, 5)
    start, cycles = rng.choice([0.0, rng.uniform(0.2, 2) * length]), int(rng.choice([1, 1, 3]))
    time = np.arange(0, start + cycles * 3 * length, step)
    level = np.full(len(time), 15.0)
    for on in start + 3 * length * np.arange(cycles):
        level -= size * (curve(np.maximum(time - on, 0)) - curve(np.maximum(time - on - length, 0)))
    kept = time < (start + length if start and rng.random() < 0.3 else np.inf)
    return _logged(rng, time[kept], level[kept], [])


def monitoring(rng: np.random.Generator) -> Troubled:
    """Days or months of rain, tide and weather, perhaps ending with the logger in air."""
    step = float(rng.choice([300, 900, 3600]))
    time = np.arange(0, min(_between(rng, 4, 200) * DAY, 12_000 * step), step)
    level = 14 + _wander(rng, time, rng.uniform(0, 0.08), 3 * DAY)
    level += rng.choice([0, 0.02, 0.6]) * np.sin(2 * math.pi * time / (12.42 * HOUR))
    for _ in range(1 + rng.poisson(time[-1] / (15 * DAY))):
        since = np.maximum(time - rng.uniform(0, time[-1]), 0)
        rise, fall = _between(rng, max(step, 900), 6 * HOUR), _between(rng, 8 * HOUR, 5 * DAY)
        level += _between(rng, 0.03, 0.8) * -np.expm1(-since / rise) * np.exp(-since / fall)
    if rng.random() < 0.3:
        out = time > 0.75 * time[-1]
        level[out] = (10 + _wander(rng, time, 0.06, DAY) + 0.03 * np.sin(2 * math.pi * time / DAY) ** 8)[out]
    return _logged(rng, time, level, [])


def handled_only(rng: np.random.Generator) -> Troubled:
    """The logger is lowered, displaces some water, is moved and knocked, and no slug follows."""
    time = np.arange(0, rng.uniform(400, 2000), float(rng.choice([0.25, 0.5, 1.0])))
    went_in, lowering = rng.uniform(5, 60), _between(rng, 2, 40)
    bulk = _slug(time, TrueTest(went_in, rng.uniform(0.02, 0.3), lowering), _steady(rng, _between(rng, 5, 300)))
    level = rng.choice([0.0, 10.2]) + rng.uniform(1, 6) * _ramp(time, went_in, lowering) + bulk
    for _ in range(rng.poisson(1.5)):
        level += _sign(rng) * rng.uniform(0.03, 0.4) * _ramp(time, rng.uniform(100, time[-1]), rng.uniform(0.5, 4))
    for _ in range(rng.poisson(4)):
        level += _ring(rng, time, rng.uniform(100, time[-1]), rng.uniform(0.02, 0.12))
    return _logged(rng, time, level, [])


KINDS = {kind.__name__: kind for kind in (field_day, clay, no_baseline, pumping, monitoring, handled_only)}


def troubled(kind: str, seed: int) -> Troubled:
    """One record of a kind in `KINDS`."""
    return KINDS[kind](np.random.default_rng([seed, list(KINDS).index(kind)]))
