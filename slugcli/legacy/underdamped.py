"""The 1992 calculation for an oscillation: peaks to van der Kamp's T and K."""

import math
from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean, stdev

import numpy as np

from slugcli.checks import van_der_kamp_checks
from slugcli.errors import AnalysisError, InputError
from slugcli.fitting import log_interval
from slugcli.legacy.deck import Deck
from slugcli.legacy.peaks import damping_between, damping_pairs, fit_peak, odd_peaks
from slugcli.models import van_der_kamp
from slugcli.models.van_der_kamp import Solution
from slugcli.record import Array
from slugcli.result import Check, Curve, Peak, Result
from slugcli.units import FOOT, Display, figure
from slugcli.well import Well

READING_ERROR = 0.005 * FOOT  # of a level on a card, which is written to 0.01 ft


def solve_underdamped(
    deck: Deck,
    show: Display,
    error: float = READING_ERROR,
    storage_error: float = 0.0,
    well: Well | None = None,
    displacement: float | None = None,
) -> Result:
    """The arguments after `show` are what a record knows beyond its deck; they enter the interval and checks alone.

    `error` is that of a peak's level, and `storage_error` that of ln Ss.
    """
    peaks = _fit_peaks(deck)
    pairs = damping_pairs(len(peaks))
    for first, second in pairs:
        if (peaks[first].level * peaks[second].level < 0) != (len(peaks) == 2):
            raise AnalysisError(
                f"{deck.place(second)}: peak {second + 1} ({show.text(peaks[second].level, 'length')}) is on the wrong "
                "side of the reference level. List crests and troughs in turn, and check the reference level."
            )
    dampings = [damping_between(peaks[first], peaks[second]) for first, second in pairs]
    frequencies = [peak.frequency or 0.0 for peak in peaks]
    damping = fmean(dampings)
    if damping <= 1e-9 * fmean(frequencies):
        raise AnalysisError(
            f"{deck.place(pairs[dampings.index(min(dampings))][1])}: the peaks grow or do not shrink (damping "
            f"{damping:.4f} /s), so this is no free oscillation. Check their order and the reference level."
        )
    try:
        solution = van_der_kamp.solve(
            fmean(frequencies),
            damping,
            deck.casing_radius,
            deck.screen_radius,
            deck.specific_storage * deck.screen_length,
        )
    except AnalysisError as failure:
        raise AnalysisError(f"{deck.name}: {failure}") from None
    remarks = odd_peaks(peaks)
    odd = [str(number) for number, remark in enumerate(remarks, 1) if remark]
    advice = f"Peak {' and '.join(odd[:5])} is out of line with the others and distorts K. Remove it from the deck."
    consistent = Check("peaks", "Peaks out of line", len(odd), 1, not odd, advice, decisive=True)
    size = displacement or max(abs(peak.level) for peak in peaks)
    checks = van_der_kamp_checks(solution, size, deck.casing_radius, well or deck.well)
    spread = math.hypot(
        _damping_error(peaks, dampings, error) / damping,
        2 * stdev(frequencies) / math.sqrt(len(peaks)) / solution.frequency,
        storage_error * solution.a / (solution.transmissivity - solution.a),
    )
    result = van_der_kamp_result(solution, deck.screen_length, show)
    curve = damped_cosine(deck.time, deck.level, result, float(deck.time.min()))
    return replace(
        result,
        interval=log_interval(solution.transmissivity / deck.screen_length, spread, 3 * len(peaks)),
        rmse=curve.rmse,
        checks=(*checks, consistent),
        peaks=tuple(replace(peak, remark=remark) for peak, remark in zip(peaks, remarks)),
        dampings=tuple(dampings),
        curves=(curve,),
    )


def van_der_kamp_result(solution: Solution, length: float, show: Display) -> Result:
    s, conductivity = solution, solution.transmissivity / length
    return Result(
        method="van-der-kamp",
        conductivity=conductivity,
        transmissivity=s.transmissivity,
        values={
            "angular_frequency_per_s": s.frequency,
            "damping_per_s": s.damping,
            "effective_length_m": s.effective_length,
            "damping_ratio": s.damping_ratio,
            "alpha": s.alpha,
            "S": s.storativity,
        },
        working=(
            f"omega = {figure(s.frequency, 4)} /s and gamma = {figure(s.damping, 4)} /s",
            f"L = g / (omega^2 + gamma^2) = {show.text(s.effective_length, 'length', 4)}",
            f"d = gamma / sqrt(g/L) = {figure(s.damping_ratio, 4)}",
            f"S = Ss h = {figure(s.storativity)}, with h = {show.exact(length)}",
            f"a = rc^2 sqrt(g/L) / (8 d) = {show.text(s.a, 'transmissivity', 4)}",
            f"T = a ln[T / (0.79 rs^2 S sqrt(g/L))] = {show.text(s.transmissivity, 'transmissivity', 4)}",
            f"K = T / h = {show.text(conductivity, 'conductivity', 4)}",
        ),
    )


def _fit_peaks(deck: Deck) -> list[Peak]:
    times, levels = deck.time.reshape(-1, 3), deck.level.reshape(-1, 3)
    for card, time in enumerate(times):
        if not (time[0] < time[1] < time[2] and (card == 0 or times[card - 1, 1] < time[1])):
            raise InputError(
                f"{deck.place(card)}: the times {', '.join(f'{t / 60:g}' for t in time)} min are out of order. "
                "They must rise along a card and from peak to peak."
            )
    peaks: list[Peak] = []
    for card, (time, level) in enumerate(zip(times, levels)):
        last = card == len(times) - 1
        peak = fit_peak(time, level, (peaks[-1].frequency or 0.0) if last else math.pi / (times[card + 1, 1] - time[1]))
        if peak is None or (peaks and peak.time <= peaks[-1].time):
            raise AnalysisError(
                f"{deck.place(card)}: the levels {', '.join(f'{(w + deck.reference) / FOOT:g}' for w in level)} ft are "
                "no peak. Choose three readings around one crest or trough, with the middle one the farthest from "
                "the reference level."
            )
        peaks.append(peak)
    return peaks


def _damping_error(peaks: Sequence[Peak], dampings: Sequence[float], error: float) -> float:
    """The larger of what the readings' error and the scatter between the pairs imply."""
    weights = np.zeros(len(peaks))
    for first, second in damping_pairs(len(peaks)):
        weights[[first, second]] += np.array([1, -1]) / (peaks[second].time - peaks[first].time) / len(dampings)
    scatter = stdev(dampings) / math.sqrt(len(dampings)) if len(dampings) > 1 else 0.0
    return max(error * float(np.linalg.norm(weights / [peak.level for peak in peaks])), scatter)


def damped_cosine(time: Array, level: Array, result: Result, start: float) -> Curve:
    """The damped cosine of the result's frequency and damping, placed on the readings and drawn from `start`."""
    pole = complex(-(result.values["damping_per_s"] or 0.0), result.values["angular_frequency_per_s"] or 0.0)

    def basis(at: Array) -> Array:
        wave = np.exp(pole * (at - min(start, time.min())))
        return np.column_stack([wave.real, wave.imag])

    weights = np.linalg.lstsq(basis(time), level, rcond=None)[0]
    line = np.linspace(start, time.max(), 800)
    return Curve(time, level, basis(time) @ weights, lambda: (line, basis(line) @ weights))
