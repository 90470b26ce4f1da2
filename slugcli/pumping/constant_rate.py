"""Run the methods of a constant-rate test."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from slugcli.errors import AnalysisError, InputError, quoted
from slugcli.fitting import Fit
from slugcli.pumping.case import PumpAnalysis, PumpTest
from slugcli.pumping.lines import run_cooper_jacob, run_recovery
from slugcli.pumping.series import until_recovery
from slugcli.pumping.type_curves import fit_theis, run_neuman, run_theis
from slugcli.result import Result
from slugcli.units import duration

METHODS: dict[str, Callable[[PumpTest, Fit], Result]] = {
    "theis": run_theis,
    "cooper-jacob": run_cooper_jacob,
    "recovery": run_recovery,
    "neuman": run_neuman,
}


def _lacking(method: str, test: PumpTest) -> str | None:
    """What the call must give for a method to run."""
    stop = test.stop or float("inf")
    needs = (
        (method != "recovery" and not test.wells[0].distance, "it needs each well's --distance from the pumped well"),
        (method == "recovery" and not test.stop, "it needs --pumping-time"),
        (
            method == "recovery" and all(well.time[-1] <= stop for well in test.wells),
            "no reading follows --pumping-time",
        ),
        (
            method == "cooper-jacob" and all(well.time[0] >= stop for well in test.wells),
            "it needs readings while pumping",
        ),
        (method == "neuman" and not test.thickness, "it needs --thickness"),
    )
    return next((reason for holds, reason in needs if holds), None)


def analyze_constant_rate(test: PumpTest, named: Sequence[str] = ()) -> PumpAnalysis:
    names = list(dict.fromkeys("-".join(name.lower().replace("_", " ").split()) for name in named))
    for name in names:
        if name not in METHODS:
            raise InputError(f"--method: {quoted(name)} is not a pumping method. Choose from {', '.join(METHODS)}.")
        if reason := _lacking(name, test):
            raise InputError(f"--method {name} cannot run: {reason}.")
    left_out = {} if names else {name: reason for name in METHODS if (reason := _lacking(name, test))}
    if not (names or test.unconfined):
        left_out["neuman"] = "it is for an --unconfined aquifer"
    names = names or [name for name in METHODS if name not in left_out]
    if not names:
        raise InputError("Give each file's --distance from the pumped well, as in --distance 30m.")
    wells = [well.thinned((test.stop,)) if test.stop else until_recovery(well).thinned() for well in test.wells]
    test = replace(test, wells=wells)
    theis, results, errors = fit_theis(test), [], []
    for name in names:
        try:
            results.append(METHODS[name](test, theis))
        except AnalysisError as error:
            errors.append(f"{name} gives no result. {error}")
    if not results:
        raise AnalysisError(errors[0])
    show = test.show
    facts = {
        "Rate": show.exact(test.rate, "rate"),
        "Pumping time": duration(test.stop) if test.stop else None,
        "Thickness": show.exact(test.thickness) if test.thickness else None,
        **{f"Distance of {well.source}": show.exact(well.distance) if well.distance else None for well in wells},
        **{f"Piezometer depth of {well.source}": show.exact(well.depth) for well in wells if well.depth is not None},
    }
    return PumpAnalysis(
        kind="fit",
        results=tuple(results),
        show=show,
        facts=facts,
        wells=wells,
        stop=test.stop,
        checksums=tuple((well.source, well.record.checksum) for well in wells),
        notes=(
            *(note for well in wells for note in well.notes),
            *(f"Warning: {error}" for error in errors if not named),
        ),
        errors=tuple(errors) if named else (),
        left_out=left_out,
    )
