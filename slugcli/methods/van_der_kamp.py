"""Van der Kamp (1976) on a record, by way of the deck that the 1992 user would have made."""

from dataclasses import replace

from slugcli.checks import van_der_kamp_checks
from slugcli.legacy.export import deck_of
from slugcli.legacy.picking import pick_peaks
from slugcli.legacy.underdamped import damped_cosine, solve_underdamped, van_der_kamp_result
from slugcli.methods.method import STORAGE_SPREAD, TYPICAL_STORAGE, Case, Method, needs_oscillation
from slugcli.models.shape import nominal_length
from slugcli.models.van_der_kamp import solve_critical
from slugcli.result import Check, Result

_ROUGH = 2.0  # the factor by which the d = 0.7 estimate may be off


def run(case: Case) -> Result:
    storage = case.well.specific_storage or TYPICAL_STORAGE
    result = _from_peaks(case, storage) if case.test.response == "underdamped" else _rough(case, storage)
    notes = list(result.notes)
    if not case.well.fully_penetrating:
        notes.append("It takes the flow as radial, so K comes out high for a screen in part of the aquifer.")
    if not case.well.specific_storage:
        notes.append(
            f"Specific storage is assumed to be {case.show.text(storage, 'storage', 2)}; a tenfold error in it "
            "changes K by 10 to 20%. Give --specific-storage if it is known."
        )
    return replace(result, notes=tuple(notes))


def _from_peaks(case: Case, storage: float) -> Result:
    test, well = case.test, case.well
    picks = pick_peaks(test)
    deck = deck_of(well, picks.time, picks.level, storage)
    storage_error = 0.0 if well.specific_storage else STORAGE_SPREAD / 2
    result = solve_underdamped(deck, case.show, picks.error, storage_error, well, case.displacement)
    curve = damped_cosine(test.time, test.height, result, test.start)
    return replace(
        result,
        rmse=curve.rmse,
        peaks=tuple(sorted(result.peaks + picks.dropped, key=lambda peak: peak.time)),
        notes=picks.notes,
        curves=(curve,),
        points=(picks.time, picks.level),
    )


def _rough(case: Case, storage: float) -> Result:
    well = case.well
    solution = solve_critical(nominal_length(well), well.storage_radius, well.screen_radius, storage * well.open_length)
    result = van_der_kamp_result(solution, well.open_length, case.show)
    checks = van_der_kamp_checks(solution, case.displacement, well.casing_radius, well)
    advice = "This is a rough estimate: it takes d = 0.7 and the well's geometry, and uses no reading."
    rough = Check("d", "Damping parameter d", 0.7, 0.7, False, advice, decisive=True)
    conductivity = solution.transmissivity / well.open_length
    curve = damped_cosine(case.test.time, case.test.height, result, case.test.start)
    return replace(
        result,
        interval=(conductivity / _ROUGH, conductivity * _ROUGH),
        rmse=curve.rmse,
        checks=(rough, *(check for check in checks if check.name not in ("d", "effective_length"))),
        curves=(curve,),
        rough=True,
    )


VAN_DER_KAMP = Method(
    "van-der-kamp",
    "van der Kamp (1976); ASTM D5785",
    run,
    "linear",
    rank=1,
    merit="it needs only the peaks of the oscillation",
    objections=(needs_oscillation,),
)
