"""A constant-rate test as its methods see it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from slugcli.pumping.series import Series
from slugcli.record import Array


@dataclass(frozen=True, eq=False, kw_only=True)
class PumpTest:
    """In SI. `stop` is how long the pump ran, if the readings go on after it. The radii are the pumped well's."""

    wells: Sequence[Series]
    rate: float
    stop: float | None = None
    thickness: float | None = None
    unconfined: bool = False
    screen_radius: float | None = None
    casing_radius: float | None = None
    window: tuple[float, float] | None = None  # the times of the readings that the user wants fitted

    @property
    def drawdown(self) -> Array:
        """The readings of every well, one well after the other."""
        return np.concatenate([well.drawdown for well in self.wells])

    @property
    def while_pumping(self) -> list[Series]:
        """Each well without its recovery."""
        return [well.while_pumping(self.stop) for well in self.wells]

    @property
    def rise(self) -> bool:
        """Whether the readings are the rise since the stop, against the time since the stop."""
        return self.wells[0].rise

    @property
    def in_pumped_well(self) -> bool:
        """Whether all the readings are the pumped well's, or may be. They cannot tell S from a skin."""
        return all(well.pumped or not well.distance for well in self.wells)

    def with_stop(self, drawdown: Callable[[Array], Array], time: Array) -> Array:
        """What is read at these times, from the `drawdown` of a pump that never stops.

        A stop is an injection of the same rate, added from then on.
        """
        if not self.stop or not (self.rise or (time > self.stop).any()):
            return drawdown(time)
        if self.rise:
            both = drawdown(np.concatenate([time, self.stop + time, [self.stop]]))
            return both[: len(time)] - both[len(time) : -1] + both[-1]
        after = time > self.stop
        both = drawdown(np.concatenate([time, time[after] - self.stop]))
        total = both[: len(time)]
        total[after] -= both[len(time) :]
        return total

    def radial_log(self, time: Array) -> Array:
        """The logarithm of time against which radial flow is a line of slope Q / 4 pi T.

        It is ln t while pumping and ln(t/t') in the recovery. For a rise it is that of Agarwal's (1980) time.
        """
        return self.with_stop(np.log, time)
