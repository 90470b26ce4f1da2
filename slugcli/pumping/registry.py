"""Every method for a constant-rate test, with what each needs."""

import math
from collections.abc import Callable

from slugcli.pumping.choice import method_for
from slugcli.pumping.delayed_yield import run_neuman
from slugcli.pumping.diagnosis import diagnose
from slugcli.pumping.flow_methods import run_agarwal, run_boundary, run_hantush_jacob, run_papadopulos_cooper
from slugcli.pumping.lines import run_cooper_jacob, run_recovery
from slugcli.pumping.pump_test import PumpTest
from slugcli.pumping.type_curves import run_theis
from slugcli.registry import Method, Registry


def _needs_distance(test: PumpTest) -> str | None:
    return None if test.wells[0].distance else "it needs each well's --distance, or the pumped well's --screen-radius"


def _needs_drawdown(test: PumpTest) -> str | None:
    return "the readings are the rise since the stop" if test.rise else None


def _needs_pumping(test: PumpTest) -> str | None:
    pumped = any(well.time[0] < (test.stop or math.inf) for well in test.wells)
    return None if pumped else "it needs readings while pumping"


def _needs_recovery(test: PumpTest) -> str | None:
    if not test.stop:
        return "it needs --pumping-time"
    recovers = test.rise or any(well.time[-1] > test.stop for well in test.wells)
    return None if recovers else "no reading follows --pumping-time; for the rise since the stop, use agarwal"


def _needs_thickness(test: PumpTest) -> str | None:
    return None if test.thickness else "it needs --thickness"


def _unless_called(
    name: str, lacking: str, anyway: Callable[[PumpTest], bool] | None = None
) -> Callable[[PumpTest], str | None]:
    """A method need not run unless the readings call for its flow, or it is wanted `anyway`."""

    def why_needless(test: PumpTest) -> str | None:
        found = diagnose(test)
        called = name in map(
            method_for, (found.flow, *(rival for rival in found.rivals if rival.terms <= found.flow.terms))
        )
        return None if called or (anyway and anyway(test)) else f"the readings show no {lacking}"

    return why_needless


_WHOLE = (_needs_drawdown, _needs_distance)
METHODS: Registry[Method[PumpTest]] = Registry(
    "pumping method",
    (
        Method(name="theis", source="Theis (1935)", run=run_theis, objections=_WHOLE),
        Method(
            name="cooper-jacob",
            source="Cooper and Jacob (1946)",
            run=run_cooper_jacob,
            objections=(*_WHOLE, _needs_pumping),
        ),
        Method(name="recovery", source="Theis (1935)", run=run_recovery, objections=(_needs_drawdown, _needs_recovery)),
        Method(
            name="neuman",
            source="Neuman (1975)",
            run=run_neuman,
            objections=(*_WHOLE, _needs_thickness),
            needless=(_unless_called("neuman", "delayed yield", lambda t: t.unconfined and not t.in_pumped_well),),
        ),
        Method(
            name="hantush-jacob",
            source="Hantush and Jacob (1955)",
            run=run_hantush_jacob,
            objections=_WHOLE,
            needless=(_unless_called("hantush-jacob", "leakage"),),
        ),
        Method(
            name="theis-boundary",
            source="Theis (1935), with an image well as in Ferris et al. (1962)",
            run=run_boundary,
            objections=_WHOLE,
            needless=(_unless_called("theis-boundary", "boundary"),),
        ),
        Method(
            name="papadopulos-cooper",
            source="Papadopulos and Cooper (1967)",
            run=run_papadopulos_cooper,
            objections=_WHOLE,
            needless=(_unless_called("papadopulos-cooper", "storage in the well", lambda t: bool(t.screen_radius)),),
        ),
        Method(
            name="agarwal",
            source="Agarwal (1980)",
            run=run_agarwal,
            objections=(_needs_recovery,),
            needless=(lambda _: "it runs only when it is named",),
        ),
    ),
)
