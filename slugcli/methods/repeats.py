"""The repeat tests of one well: their mean and spread, and the field rules of Butler (1998)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from slugcli.fitting import student
from slugcli.record import Array
from slugcli.result import Check, at_least, below, failed_names

_MATTERS = 1.1  # a factor on K that is worth telling


@dataclass(frozen=True)
class Trial:
    """What the rules need of one test. The displacement is signed; a deck does not give it."""

    method: str
    conductivity: float
    interval: tuple[float, float] | None
    doubtful: bool
    displacement: float | None = None
    expected: float | None = None
    leftover: float = 0.0
    failed: tuple[str, ...] = ()  # the names of its failed checks


@dataclass(frozen=True)
class Repeats:
    """Of `tests` tests, `used` enter the mean: the doubtful ones only when there is no other."""

    tests: int
    used: int
    conductivity: float  # the geometric mean
    spread: float | None  # the geometric standard deviation, a factor
    lowest: float
    highest: float
    interval: tuple[float, float] | None
    methods: tuple[str, ...]
    doubtful: bool
    checks: tuple[Check, ...]
    failed: tuple[str, ...]  # the names of the failed checks: these, and those of the tests used


def compare_repeats(trials: Sequence[Trial]) -> Repeats:
    """`trials` are in the order in which they were run."""
    used = [trial for trial in trials if not trial.doubtful] or list(trials)
    logs = np.log([trial.conductivity for trial in used])
    errors = np.array([math.log(t.interval[1] / t.interval[0]) / 4 if t.interval else 0.0 for t in used])
    checks = [at_least("count", "Tests at the well", len(used), 3, "Run three or more tests, to show that K repeats.")]
    if len(used) > 1:
        advice = f"The tests disagree: the highest K is {math.exp(np.ptp(logs)):.3g} times the lowest."
        checks.append(
            below("agreement", "Highest K over lowest", math.exp(np.ptp(logs)), 1.25, advice, caution=_MATTERS)
        )
    displacements = np.array([trial.displacement or 0.0 for trial in used])
    if len(used) > 1 and displacements.all():
        sizes = np.abs(displacements)
        advice = "Use two sizes of slug a factor of two apart, to show that K does not depend on H0."
        sized = at_least("sizes", "Largest H0 over smallest", sizes.max() / sizes.min(), 2.0, advice)
        checks.append(replace(sized, passed=True) if (sized.value or 0) > 1.9 else sized)  # a measured H0 is not exact
        checks += _dependence(logs, errors, displacements)
    offsets = [abs(t.displacement) / t.expected - 1 for t in trials if t.displacement and t.expected]
    if offsets:
        worst = max(offsets, key=abs)
        advice = (
            f"H0 is {abs(worst):.0%} {'above' if worst > 0 else 'below'} what the slug's volume gives. Check the "
            "volume and the casing radius; a low H0 also comes from a draining filter pack or a slow start."
        )
        checks.append(below("expected_displacement", "Measured against expected H0", abs(worst), 0.1, advice))
    if len(trials) > 1 and displacements.all():
        left = max(abs(trial.leftover / trial.displacement) for trial in trials if trial.displacement)
        advice = "A test began before the last had recovered. Wait until 95% of H0 is gone."
        checks.append(below("recovery", "Left from the test before, over H0", left, 0.05, advice))
    return Repeats(
        tests=len(trials),
        used=len(used),
        conductivity=math.exp(logs.mean()),
        spread=math.exp(logs.std(ddof=1)) if len(used) > 1 else None,
        lowest=math.exp(logs.min()),
        highest=math.exp(logs.max()),
        interval=_mean_interval(used, logs, errors),
        methods=tuple(dict.fromkeys(trial.method for trial in used)),
        doubtful=used[0].doubtful,
        checks=tuple(checks),
        failed=tuple(dict.fromkeys([*failed_names(checks), *(name for t in used for name in t.failed)])),
    )


def _mean_interval(used: Sequence[Trial], logs: Array, errors: Array) -> tuple[float, float] | None:
    """The tests share a well and a model, so their own errors do not average out; their scatter does."""
    if len(used) == 1:
        return used[0].interval
    scatter = student(len(logs) - 1, fewest=2) * logs.std(ddof=1) / math.sqrt(len(logs))
    half = min(max(scatter, 2 * float(np.median(errors))), math.log(1e3))
    return math.exp(logs.mean() - half), math.exp(logs.mean() + half)


def _dependence(logs: Array, errors: Array, displacements: Array) -> list[Check]:
    """How much K changes with H0, direction and order, each apart from the factor that explains the most."""
    factors = {
        "depends_on_displacement": np.log(np.abs(displacements)),
        "depends_on_direction": np.sign(displacements),
        "depends_on_order": np.arange(len(logs), dtype=float),
    }
    least = {"depends_on_displacement": math.log(1.3), "depends_on_direction": 1, "depends_on_order": 1}
    factors = {name: (x - x.mean()) / np.ptp(x) for name, x in factors.items() if np.ptp(x) >= least[name]}
    if len(logs) == 2 and len(factors) > 1:
        del factors["depends_on_order"]
    centred = logs - logs.mean()
    main = max(factors.values(), key=lambda x: (x @ centred) ** 2 / (x @ x))
    checks = []
    for name, x in factors.items():
        apart = x - main * (main @ x) / (main @ main)
        x = apart if apart @ apart > 0.1 * (x @ x) else x
        effect, error = float(x @ centred / (x @ x)), float(np.linalg.norm(x * errors) / (x @ x))
        label, advice = _WORDS[name]
        change = f"{math.exp(abs(effect)) - 1:.0%} {'higher' if effect > 0 else 'lower'}"
        check = below(name, label, math.exp(abs(effect)), _MATTERS, advice.format(change))
        if not check.passed and abs(effect) < 2 * error:
            check = replace(check, passed=True, caution=True, advice=check.advice + " The intervals leave this open.")
        checks.append(check)
    return checks


_WORDS = {
    "depends_on_displacement": (
        "Factor on K from the size of H0",
        "K is {} for the largest H0 than for the smallest, which suggests non-linear loss. Trust the small slugs.",
    ),
    "depends_on_direction": (
        "Factor on K from the direction",
        "K is {} in falling than in rising tests, which suggests a skin of fines or a screen near the water table.",
    ),
    "depends_on_order": (
        "Factor on K from the order",
        "K is {} in the last test than in the first, which suggests a changing skin. Develop the well and test again.",
    ),
}
