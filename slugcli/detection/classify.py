"""Decide whether a measured disturbance is a slug test, and against which static level."""

import math
from dataclasses import dataclass, replace

import numpy as np

from slugcli.detection.event import SLACK, Event
from slugcli.detection.results import SlugTest
from slugcli.notes import Note, doubt, info
from slugcli.record import Array

STEP = "a step that does not return (the sensor was lowered, moved or lifted out)"
BRIEF = "too brief to analyse (a knock, or a test logged too slowly)"
SMALL = "too small to tell from the noise"
SMALLEST = 0.01  # m; sensors wander by this much with temperature alone
_SLOWEST = 600.0  # s; no slug, pour or bail takes longer


@dataclass(frozen=True)
class Baseline:
    """The level before a disturbance. `level` is None when the record begins displaced and nothing gives it."""

    level: float | None
    scatter: float = 0.0
    slope: float = 0.0  # only if it stands out from the scatter
    count: int = 0
    given: bool = False
    leftover: float = 0.0
    earlier: tuple[tuple[float, float], ...] = ()


def baseline_of(time: Array, level: Array, noise: float) -> Baseline:
    """The level at the end of quiet readings."""
    recent = level[-max(30, len(level) // 10) :]
    middle = float(np.median(recent))
    scatter = max(1.4826 * float(np.median(np.abs(recent - middle))), noise)
    third = len(level) // 3
    slope = 0.0
    if third >= 5:
        first, between, last = (float(np.median(part)) for part in (level[:third], level[third:-third], level[-third:]))
        rise = last - first
        if abs(rise) > 7 * scatter / math.sqrt(third) and 0.25 < (between - first) / rise < 0.75:
            slope = rise / float(time[-third:].mean() - time[:third].mean())
    level_now = middle + slope * float(time[-1] - time[-len(recent) :].mean())
    return Baseline(level_now, scatter, slope, len(recent))


def judge(
    event: Event, time: Array, level: Array, before: Baseline, noise: float, forced: bool = False
) -> SlugTest | str:
    """The test in the readings that were measured, or why there is none. A user's window is `forced`."""
    rough_fit = event.rough_fit
    splash, window = time < event.clean, (time >= event.clean) & (time <= event.end)
    early, early_level, time, level = time[splash], level[splash], time[window], level[window]
    settled = rough_fit.envelope(event.end) < 0.04 * abs(rough_fit.amplitude)
    final = _final_level(time, level, event) if settled else rough_fit.level
    static = final if before.level is None else before.level
    jump = rough_fit.at(rough_fit.start) - static - before.leftover
    total = jump + before.leftover
    moved = math.copysign(rough_fit.envelope(event.clean) - rough_fit.envelope(event.end), rough_fit.amplitude)
    seen = float(np.abs(level - static - before.leftover).max())
    if min(abs(jump), seen) < max(6 * noise, 0 if forced else max(6 * before.scatter, SMALLEST)):
        return STEP if abs(final - static) > 8 * noise else SMALL
    recovered = moved / (moved + rough_fit.at(event.end) - static or total) if total else 0.0
    recovered = 1.0 if settled and abs(final - static) < 0.1 * abs(jump) else min(recovered, 1.0)
    if abs(moved) < 5 * noise or recovered < (0.03 if forced or before.given else 0.2):
        return STEP
    third = min(2, len(time) - 1)
    lasting = min(rough_fit.envelope(float(time[third])), float(np.sort(np.abs(level - final))[-1 - third]))
    if lasting < max(3 * noise, 0.05 * abs(jump)) and not forced:
        return BRIEF
    vague = rough_fit.envelope(event.end) > 0.3 * abs(jump) or rough_fit.misfit > 0.02 * abs(jump)
    if before.level is None and not forced and (vague and not settled or rough_fit.misfit > 0.15 * abs(jump) + noise):
        return "a slow change with no static level before or after it"
    if abs(jump) < min(12 * noise, 0.05) and rough_fit.half_time > 1000 and not forced:
        return SMALL
    if event.rise > min(2 * rough_fit.half_time, 0.5 * (event.end - event.clean), _SLOWEST) and not forced:
        return "a change too gradual for a slug"

    doubts, notes, drift = [], [], 0.0
    shift = (final - static) / abs(jump) if settled else 0.0
    if abs(shift) > 0.6 and not (forced or before.given):
        return STEP
    if not before.given and abs(shift) > max(0.01, 3 * noise / abs(jump) / math.sqrt(max(min(before.count, 9), 1))):
        needed = (final - static) / (0.85 * (event.end - event.start))
        if 0.5 < before.slope / needed < 2:
            drift = needed
            notes.append(info("drift", f"A steady drift of {abs(shift):.1%} of H0 over the test is taken out."))
        elif abs(shift) > 0.03:
            static, jump = final, jump + static - final
            notes.append(
                info(
                    "static_moved",
                    f"The level settles {abs(shift):.0%} of H0 away from where it began; the later level is used.",
                )
            )
    if abs(shift) > 0.2 and not drift:
        doubts.append(
            doubt(
                "static_moved",
                f"The static level is off by {abs(shift):.0%} of H0 after the test: the sensor may have moved.",
            )
        )
    if before.level is None:
        notes.append(info("no_baseline", "The record has no baseline; the static level is where the response ends."))
        if not settled:
            doubts.append(
                doubt(
                    "static_unseen", "The static level is seen neither before nor after the test. Give --static-level."
                )
            )
    doubts += _doubts(event, len(time), abs(jump), recovered, noise, before)

    size, span = abs(jump), event.end - event.start
    if before.given:  # a displacement column may be a little off, but only a long still tail can show it
        static_error = 0.01 * size if rough_fit.envelope(event.start + span / 2) < 0.002 * size else 0.0
        drift_error = 0.0
    elif before.level is None:
        static_error, drift_error = (0.01 if settled else 0.2) * size, 0.002 * size
    elif settled:
        static_error = drift_error = math.hypot(0.005, shift) * size
    else:
        static_error = math.hypot(0.003 * size, before.scatter / math.sqrt(max(before.count, 1)))
        drift_error = math.hypot(0.003 * size, before.slope * span)
    return SlugTest(
        start=event.start,
        static_level=static,
        displacement=jump,
        time=time,
        height=level - static - drift * (time - event.start),
        bracket=event.bracket,
        noise=noise,
        rough_fit=replace(rough_fit, level=rough_fit.level - static),
        splash=(early, early_level - static),
        static_error=static_error,
        drift_error=drift_error,
        drift=drift,
        leftover=before.leftover,
        earlier=before.earlier,
        recovered=1.0 if settled else 1 - min(abs(rough_fit.at(event.end) - static) / abs(total), 1.0),
        remarks=(*notes, *doubts),
    )


def _final_level(time: Array, level: Array, event: Event) -> float:
    tail = slice(
        min(int(np.searchsorted(time, event.end - 0.3 * SLACK * (event.end - event.start))), len(time) - 3), None
    )
    return float(np.median(level[tail] - event.rough_fit.displacement(time[tail])))


def _doubts(event: Event, count: int, size: float, recovered: float, noise: float, before: Baseline) -> list[Note]:
    rough_fit = event.rough_fit
    codes = ("small", "unfinished", "weather", "few_readings", "splash", "slow_start", "shape", "leftover")
    conditions = (
        (size < 12 * noise, f"H0 is only {size / noise:.0f} times the noise. Use a larger slug."),
        (recovered < 0.5, f"The level recovers by only {recovered:.0%} before the window ends. Log for longer."),
        (
            size < 0.05 and rough_fit.half_time > 1000,
            "The change is so small and slow that weather could have caused it. Check it against the field notes.",
        ),
        (count < 7, f"Only {count} readings follow the splash. Log more often."),
        (
            rough_fit.envelope(event.clean) < 0.25 * size,
            "Most of the recovery is over before the first clean reading. Log more often, or move the slug gently.",
        ),
        (event.rise > rough_fit.half_time, "The level was displaced too slowly for the pace of its recovery."),
        (
            rough_fit.misfit > 0.06 * size + 1.5 * noise,
            "The level does not return as it does in a slug test. Look at the record with --plot.",
        ),
        (
            abs(before.leftover) > 0.2 * size,
            f"The test before had not recovered: {abs(before.leftover) / size:.0%} of this H0 was still there.",
        ),
    )
    return [doubt(code, text) for code, (holds, text) in zip(codes, conditions) if holds]
