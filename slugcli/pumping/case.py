"""A constant-rate test as its methods see it, and the analysis that any pumping command returns."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from slugcli.pumping.series import Series
from slugcli.record import Array
from slugcli.result import Result
from slugcli.units import Display


@dataclass(frozen=True, eq=False, kw_only=True)
class PumpTest:
    """In SI. `stop` is how long the pump ran, if the readings go on after it."""

    wells: Sequence[Series]
    rate: float
    show: Display
    stop: float | None = None
    thickness: float | None = None
    unconfined: bool = False

    @property
    def drawdown(self) -> Array:
        return np.concatenate([well.drawdown for well in self.wells])

    @property
    def while_pumping(self) -> list[Series]:
        return [well.while_pumping(self.stop) for well in self.wells]

    def with_stop(self, drawdown: Callable[[Array], Array], time: Array) -> Array:
        """A stop is an injection of the same rate, added from then on."""
        total = drawdown(time)
        if self.stop and (after := time > self.stop).any():
            total[after] -= drawdown(time[after] - self.stop)
        return total


@dataclass(frozen=True, eq=False, kw_only=True)
class PumpAnalysis:
    """`kind` is "fit", "steady" or "steps". `facts` are what the user gave, in words."""

    kind: str
    results: tuple[Result, ...]
    show: Display
    facts: Mapping[str, str | None]
    wells: Sequence[Series] = ()
    stop: float | None = None
    checksums: tuple[tuple[str, str], ...] = ()
    notes: tuple[str, ...] = ()
    errors: tuple[str, ...] = ()
    left_out: Mapping[str, str] = field(default_factory=dict)


def pump_result(
    method: str, transmissivity: float, interval: tuple[float, float] | None, thickness: float | None, **fields: Any
) -> Result:
    """A result from T and its `interval`, with K if the thickness is known."""
    intervals = {"T_interval_m2_per_s": interval} if interval else {}
    return Result(
        method=method,
        transmissivity=transmissivity,
        conductivity=transmissivity / thickness if thickness else None,
        interval=(interval[0] / thickness, interval[1] / thickness) if thickness and interval else None,
        **fields | {"intervals": intervals | fields.get("intervals", {})},
    )
