"""Analyse a record."""

import math
from collections import Counter
from dataclasses import replace

from slugcli.analysis.overrides import Chosen, apply_overrides, in_words
from slugcli.analysis.results import Analysis, Estimate
from slugcli.analysis.settings import Settings
from slugcli.detection.detect import detect
from slugcli.detection.results import Detection, SlugTest
from slugcli.errors import AnalysisError, SlugError
from slugcli.legacy.deck import Deck
from slugcli.legacy.export import deck_of, from_start
from slugcli.legacy.listing import solve_deck
from slugcli.methods.choice import run_methods
from slugcli.methods.method import TYPICAL_STORAGE, Case
from slugcli.methods.registry import method_named
from slugcli.models.shape import CurveTable, nominal_length
from slugcli.readers.overrides_table import Override
from slugcli.record import Record
from slugcli.result import Result
from slugcli.units import GRAVITY, Display
from slugcli.well import Well


def detect_as_told(record: Record, settings: Settings) -> Detection:
    static = None if settings.static_level is None else record.sense * settings.static_level
    return detect(record, static, settings.start, settings.end)


def analyze_record(record: Record, well: Well, settings: Settings, curves: CurveTable, path: str = "") -> Analysis:
    """`path` is what the overrides table's file names are matched against."""
    show, found = Display(well.units), detect_as_told(record, settings)
    chosen, excluded = apply_overrides(record, found, settings.overrides_of(path or record.source), show)
    if not chosen and not excluded:
        seen = Counter(item.reason for item in found.rejected).most_common(3)
        detail = f" Seen and rejected: {'; '.join(f'{reason} ({count})' for reason, count in seen)}." if seen else ""
        raise AnalysisError(
            f"{record.source}: no slug test found: the level is never displaced and then seen to recover.{detail} "
            "Look at the record with slug inspect --plot, or give --start and --static-level."
        )
    told = in_words(Override("", "", None, settings.start, settings.end, settings.static_level), show)
    estimates, errors = [], []
    for item in chosen:
        case = Case(item.test, well, curves, show, settings.head_range)
        estimate = _estimate(replace(item, told=", ".join(filter(None, (told, item.told)))), case, record, settings)
        estimates.append(estimate)
        if settings.methods or item.method or not estimate.results:
            errors += [f"{record.source}, test {item.number}, {name}: {why}" for name, why in estimate.failed.items()]
    if estimates and not any(estimate.results for estimate in estimates):
        raise AnalysisError(errors[0])
    notes = list(record.notes)
    if well.aquifer_bottom is None:
        notes.append("No aquifer bottom is given, so the aquifer is taken as deep.")
    return Analysis(
        source=record.source,
        name=well.name,
        well=well,
        tests=tuple(estimates),
        units=well.units,
        checksum=record.checksum,
        record=record,
        detection=found,
        excluded=tuple(excluded),
        notes=tuple(notes),
        errors=tuple(errors),
    )


def _estimate(item: Chosen, case: Case, record: Record, settings: Settings) -> Estimate:
    test = _checked(case)
    case = replace(case, test=test)
    choice = run_methods(case, [method_named(name) for name in ([item.method] if item.method else settings.methods)])
    name = "bouwer-rice" if test.response == "overdamped" else "van-der-kamp"
    own = next((result for result in choice.results if result.method == name), None)
    legacy, deck = _as_in_1992(own or run_methods(case, [method_named(name)]).preferred, case)
    notes = list(test.notes)
    if own and legacy and abs(legacy.transmissivity / own.transmissivity - 1) > 0.005:
        notes.append(
            f"SLUG.OUT gives {case.show.text(legacy.conductivity or 0.0, 'conductivity')}: the 1992 program knows no "
            "anisotropy and takes one log cycle at most."
        )
    fitted = choice.preferred.values.get("displacement_m") if choice.preferred else None
    return Estimate(
        number=item.number,
        response=test.response,
        static_level=record.sense * test.static_level + 0.0,
        direction=test.direction,
        results=choice.results,
        preferred=choice.preferred,
        reason=choice.reason,
        test=test,
        displacement=fitted or case.displacement,
        left_out=choice.left_out,
        failed=choice.failed,
        legacy=legacy,
        deck=deck,
        override=item.told,
        notes=tuple(notes),
    )


def _checked(case: Case) -> SlugTest:
    """The test, with the doubts that need the well to be seen."""
    test, well, show = case.test, case.well, case.show
    doubts = []
    if well.displacement and not 0.75 < well.displacement / abs(test.displacement) < 1.5:
        doubts.append(
            f"H0 is held at {show.exact(well.displacement)}, but the record shows "
            f"{show.text(abs(test.displacement), 'length')}. Check --displacement, or leave it out."
        )
    period = 2 * math.pi * math.sqrt(nominal_length(well) / GRAVITY)
    if test.response != "overdamped" and test.time[3] - test.time[0] > period:
        doubts.append(
            f"This well oscillates with a period of about {period:.2g} s, which the readings are too sparse to follow. "
            "Log more often."
        )
    if -test.displacement > well.water_column:
        doubts.append("The level fell below the screen bottom. Check the level's unit and the well's depths.")
    elif not well.across_water_table and -test.displacement > 1.2 * well.cased_length + 0.1 * well.open_length:
        doubts.append("The level fell into the screen, which then drains. Use a smaller slug, or check the depths.")
    return replace(test, doubts=(*test.doubts, *doubts))


def _as_in_1992(result: Result | None, case: Case) -> tuple[Result | None, Deck | None]:
    """The deck of a method's points, and what the old program makes of it."""
    if result is None or result.points is None:
        return result, None
    storage = (case.well.specific_storage or TYPICAL_STORAGE) if result.peaks else None
    deck = from_start(deck_of(case.well, *result.points, storage), case.test.start)
    try:
        return solve_deck(deck, case.curves, case.show), deck
    except SlugError:
        return None, None
