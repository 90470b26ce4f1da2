"""Every method for a constant-rate test, with what each needs."""

import math

from slugcli.pumping.lines import run_cooper_jacob, run_recovery
from slugcli.pumping.pump_test import PumpTest
from slugcli.pumping.type_curves import run_neuman, run_theis
from slugcli.registry import Method, Registry


def _needs_distance(test: PumpTest) -> str | None:
    return None if test.wells[0].distance else "it needs each well's --distance from the pumped well"


def _needs_pumping(test: PumpTest) -> str | None:
    pumped = any(well.time[0] < (test.stop or math.inf) for well in test.wells)
    return None if pumped else "it needs readings while pumping"


def _needs_recovery(test: PumpTest) -> str | None:
    if not test.stop:
        return "it needs --pumping-time"
    return None if any(well.time[-1] > test.stop for well in test.wells) else "no reading follows --pumping-time"


def _needs_thickness(test: PumpTest) -> str | None:
    return None if test.thickness else "it needs --thickness"


def _for_unconfined(test: PumpTest) -> str | None:
    return None if test.unconfined else "it is for an --unconfined aquifer"


METHODS: Registry[Method[PumpTest]] = Registry(
    "pumping method",
    (
        Method(name="theis", source="Theis (1935)", run=run_theis, objections=(_needs_distance,)),
        Method(
            name="cooper-jacob",
            source="Cooper and Jacob (1946)",
            run=run_cooper_jacob,
            objections=(_needs_distance, _needs_pumping),
        ),
        Method(name="recovery", source="Theis (1935)", run=run_recovery, objections=(_needs_recovery,)),
        Method(
            name="neuman",
            source="Neuman (1975)",
            run=run_neuman,
            objections=(_needs_distance, _needs_thickness),
            needless=(_for_unconfined,),
        ),
    ),
)
