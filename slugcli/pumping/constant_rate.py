"""Run the methods of a constant-rate test."""

from collections.abc import Sequence
from dataclasses import replace

from slugcli.errors import AnalysisError, InputError
from slugcli.notes import warning
from slugcli.pumping.pump_test import PumpTest
from slugcli.pumping.registry import METHODS
from slugcli.pumping.results import Kind, PumpAnalysis
from slugcli.pumping.series import until_recovery


def analyze_constant_rate(test: PumpTest, named: Sequence[str] = ()) -> PumpAnalysis:
    """Run the `named` methods, or else all that have what they need."""
    methods, left_out = list(dict.fromkeys(map(METHODS.named, named))), {}
    for method in methods:
        if reason := method.why_unsuitable(test):
            raise InputError(f"--method {method.name} cannot run: {reason}.")
    if not named:
        for method in METHODS.values():
            if reason := method.why_needless(test) or method.why_unsuitable(test):
                left_out[method.name] = reason
            else:
                methods.append(method)
    if not methods:
        raise InputError("Give each file's --distance from the pumped well, as in --distance 30m.")
    wells = [well.thinned((test.stop,)) if test.stop else until_recovery(well).thinned() for well in test.wells]
    test = replace(test, wells=wells)
    results, errors = [], []
    for method in methods:
        try:
            results.append(method.run(test))
        except AnalysisError as error:
            errors.append(f"{method.name} gives no result. {error}")
    if not results:
        raise AnalysisError(errors[0])
    remarks = [note for well in wells for note in well.remarks]
    if not named:
        remarks += [warning("no_result", error) for error in errors]
    return PumpAnalysis(
        kind=Kind.CONSTANT_RATE,
        results=tuple(results),
        rates=(test.rate,),
        stop=test.stop,
        thickness=test.thickness,
        unconfined=test.unconfined,
        wells=wells,
        checksums=tuple((well.source, well.record.checksum) for well in wells),
        remarks=tuple(remarks),
        errors=tuple(errors) if named else (),
        left_out=left_out,
    )
