"""A displacement that takes time, as a pour or a bail does."""

import numpy as np

from slugcli.fitting import Prediction, Values
from slugcli.models.model import TIME, SlugModel
from slugcli.record import Array

INFLOW_TIME = "inflow_time"  # s
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(4)  # right to 0.1% of H0 for a pour of up to three time lags


def gradual(model: SlugModel, time: Array, displacement: float, values: Values, duration: float) -> Prediction:
    """The level when H0 is added at a steady rate for `duration` seconds: the mean of the responses to its parts."""
    oldest, newest = np.maximum(time, 0.0), np.maximum(time - duration, 0.0)
    ages = np.vstack([newest + np.outer(_NODES + 1, oldest - newest) / 2, oldest, newest])
    parts = model.predict(ages.ravel(), displacement, values)

    def mean(column: Array) -> Array:
        return _WEIGHTS @ column.reshape(ages.shape)[:-2] * (oldest - newest) / (2 * duration)

    level, (first, last) = mean(parts.level), parts.level.reshape(ages.shape)[-2:]
    first, last = first * (time > 0), last * (time > duration)
    slopes = {name: mean(slope) for name, slope in parts.slopes.items() if name != TIME}
    return Prediction(level, slopes | {TIME: (first - last) / duration, INFLOW_TIME: (last - level) / duration})
