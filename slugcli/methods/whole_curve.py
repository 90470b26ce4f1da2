"""Fit a model of H/H0 to a whole response, along with what the record leaves uncertain.

Besides the model's own parameters the fit frees H0, the start within its bracket, the static level and a drift. Each
has a prior from detection, so K's interval includes the trade-off with them.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from slugcli.checks import displacement_check, fit_check, interval_check, length_check, outlier_notes, turbulence_check
from slugcli.detection.results import SlugTest
from slugcli.fitting import Fit, Parameter, fit, thin
from slugcli.methods.method import Case
from slugcli.models.oscillator import damping_ratio
from slugcli.models.shape import nominal_length, time_lag
from slugcli.record import Array
from slugcli.result import Check, Curve, Result
from slugcli.units import GRAVITY

# From the times since the start and the model's parameters to columns: H/H0, then its derivatives by time and by each.
Response = Callable[[Array, Array], Array]


@dataclass(frozen=True, eq=False)
class WholeFit:
    """`fit.values` begins with the model's own parameters, and the first of them is ln K."""

    fit: Fit
    displacement: float
    start: float
    offset: float
    curve: Curve
    left_out: int


def conductivity_parameter(case: Case, factor: float) -> Parameter:
    """ln K, starting from the rough fit's time lag and a steady shape `factor`."""
    start = math.log(time_lag(case.well.storage_radius, case.well.open_length, factor) / case.test.rough_fit.lag)
    return Parameter(start, 10.0, low=start - 9, high=start + 9)


def length_parameter(case: Case) -> Parameter:
    """ln Le. An oscillation fixes it; a steady return hardly does, so there the geometry counts for more."""
    rough_fit, nominal = case.test.rough_fit, math.log(nominal_length(case.well))
    seen = math.log(GRAVITY / rough_fit.rate**2) if rough_fit.inertial and rough_fit.shape < 1.5 else nominal
    spread = 0.3 if case.test.response == "overdamped" else 1.0
    return Parameter(seen, spread, nominal, min(seen, nominal) - 3, max(seen, nominal) + 3)


def fit_whole(case: Case, response: Response, own: Sequence[Parameter]) -> WholeFit:
    test, size = case.test, case.displacement
    early, late = test.bracket
    time, level, counts = thin(test.time, test.height, early, test.rough_fit.period / 32)
    weights = counts / (1 + counts * (_splash_left(test, time) / test.noise) ** 2)
    middle, width = (early + late) / 2, late - early
    ramp = (time - middle) / (test.end - middle)
    # H0 and the levels are in units of the detected H0, and the start in units of its bracket.
    others = {
        "size": None if case.well.displacement else Parameter(1.0, 0.5, low=0.05, high=20),
        "start": Parameter(0.0, 0.3, low=-1.5, high=min(1.5, (time[0] - middle) / width)) if width else None,
        "offset": Parameter(0.0, test.static_error / abs(size)) if test.static_error else None,
        "drift": Parameter(0.0, test.drift_error / abs(size)) if test.drift_error else None,
        "earlier": Parameter(1.0, 0.3) if test.earlier else None,
    }
    free = {name: parameter for name, parameter in others.items() if parameter}
    count = len(own)

    def unpack(values: Array) -> dict[str, float]:
        fixed = {"size": 1.0, "start": 0.0, "offset": 0.0, "drift": 0.0, "earlier": 1.0}
        return fixed | dict(zip(free, values[count:].tolist()))

    def evaluate(values: Array, time: Array, ramp: Array) -> tuple[Array, Array]:
        x = unpack(values)
        columns = size * response(time - middle - x["start"] * width, values[:count])
        before = np.zeros_like(columns)
        for start, displacement in test.earlier:
            before += displacement * response(time - start, values[:count])
        total = x["size"] * columns + x["earlier"] * before
        slopes = {
            "size": columns[:, 0],
            "start": -width * x["size"] * columns[:, 1],
            "offset": np.full(len(time), size),
            "drift": size * ramp,
            "earlier": before[:, 0],
        }
        fitted = total[:, 0] + size * (x["offset"] + x["drift"] * ramp)
        return fitted, np.column_stack([total[:, 2:], *(slopes[name] for name in free)])

    leading = int(np.searchsorted(time, late + 0.5 * test.rough_fit.half_time)) if width else 0
    found = fit(
        lambda values: evaluate(values, time, ramp), level, weights, [*own, *free.values()], test.noise, leading
    )
    x = unpack(found.values)
    start = middle + x["start"] * width

    def draw() -> tuple[Array, Array]:
        span = test.end - start
        elapsed = np.union1d(
            np.geomspace(max(min(time[0] - start, span / 400), span / 1e7), span, 150), np.linspace(0, span, 600)
        )
        return start + elapsed, evaluate(found.values, start + elapsed, elapsed / span)[0]

    used = found.used
    curve = Curve(time[used], level[used], found.fitted[used], draw, left_out=(time[~used], level[~used]))
    return WholeFit(found, size * x["size"], start, size * x["offset"], curve, int(counts[~found.used].sum()))


def _splash_left(test: SlugTest, time: Array) -> Array:
    """What may remain of the splash in the clean window: it fades on as it did down to the limit of detection."""
    early, heights = test.splash
    moving = early > test.bracket[0]
    if not moving.any():
        return np.zeros(len(time))
    early = early[moving]
    misfit = np.abs(heights[moving] - test.rough_fit.level - test.rough_fit.displacement(early))
    limit = max(4.5 * test.noise, 0.02 * abs(test.displacement))
    fading = (test.time[0] - early[np.argmax(misfit)]) / max(math.log(misfit.max() / limit + 1e-9), 2.0)
    return limit * np.exp(-(time - test.time[0]) / fading)


def whole_result(
    name: str,
    case: Case,
    whole: WholeFit,
    values: dict[str, float | None],
    checks: Sequence[Check],
    working: Sequence[str],
    notes: Sequence[str] = (),
    intervals: dict[str, tuple[float, float]] | None = None,
) -> Result:
    found, show = whole.fit, case.show
    conductivity, interval = math.exp(found.values[0]), found.interval(0)
    transmissivity = conductivity * case.well.open_length
    advice = "The readings fix K only loosely. Log more often and until the level has recovered, or use a larger slug."
    precision = interval_check("K", interval, advice)
    return Result(
        method=name,
        conductivity=conductivity,
        transmissivity=transmissivity,
        interval=interval,
        rmse=found.rmse,
        values={
            **values,
            "displacement_m": whole.displacement,
            "start_s": whole.start,
            "static_offset_m": whole.offset,
        },
        intervals=intervals or {},
        checks=(fit_check(found.rmse, case.test.noise, whole.displacement), precision, *checks),
        notes=(*notes, *outlier_notes(whole.left_out)),
        working=(
            *working,
            f"least squares on {len(case.test.time)} readings from {case.test.time[0]:.6g} s to {case.test.end:.6g} s: "
            f"H0 = {show.text(whole.displacement, 'length', 4)} at {whole.start:.2f} s, "
            f"K = {show.text(conductivity, 'conductivity', 4)}",
            f"T = K b = {show.text(transmissivity, 'transmissivity', 4)}",
        ),
        curves=(whole.curve,),
    )


def inertia_checks(case: Case, whole: WholeFit, index: int) -> list[Check]:
    """`index` is that of ln Le. Where the readings leave Le to the geometry, there is nothing to compare."""
    well, length = case.well, math.exp(whole.fit.values[index])
    ratio = damping_ratio(case.test.rough_fit.lag, length)
    return [
        *([length_check(length, well)] if whole.fit.error(index) < 0.2 else []),
        displacement_check(whole.displacement, well),
        turbulence_check(whole.displacement, well.casing_radius, ratio),
    ]
