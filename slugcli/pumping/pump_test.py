"""A constant-rate test as its methods see it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from slugcli.pumping.series import Series
from slugcli.record import Array


@dataclass(frozen=True, eq=False, kw_only=True)
class PumpTest:
    """In SI. `stop` is how long the pump ran, if the readings go on after it."""

    wells: Sequence[Series]
    rate: float
    stop: float | None = None
    thickness: float | None = None
    unconfined: bool = False

    @property
    def drawdown(self) -> Array:
        """The readings of every well, one well after the other."""
        return np.concatenate([well.drawdown for well in self.wells])

    @property
    def while_pumping(self) -> list[Series]:
        """Each well without its recovery."""
        return [well.while_pumping(self.stop) for well in self.wells]

    def with_stop(self, drawdown: Callable[[Array], Array], time: Array) -> Array:
        """A stop is an injection of the same rate, added from then on."""
        total = drawdown(time)
        if self.stop and (after := time > self.stop).any():
            total[after] -= drawdown(time[after] - self.stop)
        return total
