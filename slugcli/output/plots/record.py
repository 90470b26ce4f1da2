"""The whole record, with its tests, their static levels and what was rejected."""

from collections.abc import Mapping, Sequence
from pathlib import PurePath

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import FigureBase

from slugcli.detection.results import Rejected, SlugTest
from slugcli.output.plots.canvas import LEFT_OUT, Plot, legend_above, line_style, time_unit
from slugcli.record import Array, Record
from slugcli.units import Display

_BINS = 1500  # stretches of a long record: more than the plot has pixels across
_MOST_MARKS = 300  # of rejected moves; more would hide the readings
_FEW_READINGS = 120  # fewer stand far enough apart to get a dot each
# Tests that fill less than these shares of the record's levels, or of its duration, are too small to judge by eye.
_SMALL_IN_LEVEL, _SMALL_IN_TIME = 0.45, 0.25


def record_plot(record: Record, tests: Mapping[int, SlugTest], rejected: Sequence[Rejected], show: Display) -> Plot:
    """The record, with its `tests` by number. If they are small beside the rest, a second panel closes in on them."""
    views: list[tuple[float, float, float, float] | None] = [None]
    if tests:
        first, last = min(t.start for t in tests.values()), max(t.end for t in tests.values())
        levels = [
            t.static_level + x for t in tests.values() for x in (0, t.displacement, t.height.min(), t.height.max())
        ]
        low, high = min(levels), max(levels)
        if high - low < _SMALL_IN_LEVEL * np.ptp(record.level) or last - first < _SMALL_IN_TIME * record.duration:
            views.append((first - 0.08 * (last - first), last + 0.03 * (last - first), low, high))

    def draw(figure: FigureBase) -> None:
        panels = figure.subplots(len(views), 1, squeeze=False)[:, 0]
        for axes, view in zip(panels, views):
            _draw(axes, record, tests, rejected, show, view, numbered=view is views[-1])
        legend_above(panels[0], 4)

    return Plot(f"Record {PurePath(record.source).name}", 0.7 + 1.9 * len(views), draw)


def _draw(
    axes: Axes,
    record: Record,
    tests: Mapping[int, SlugTest],
    rejected: Sequence[Rejected],
    show: Display,
    view: tuple[float, float, float, float] | None,
    numbered: bool,
) -> None:
    unit, per = time_unit(record.duration)
    scale = record.sense * show.scale("length")
    span = slice(*np.searchsorted(record.time, view[:2])) if view else slice(None)
    time, level = _outline(record.time[span], record.level[span])
    marker = "." if len(time) < _FEW_READINGS else ""
    axes.plot(time * per, level * scale, color="0.15", linewidth=0.7, marker=marker, label="readings")
    if view:
        margin = 0.15 * (view[3] - view[2])
        axes.set(
            xlim=(view[0] * per, view[1] * per), ylim=sorted(((view[2] - margin) * scale, (view[3] + margin) * scale))
        )
    else:
        axes.margins(0.01, 0.12)
    if tests:
        windows = [(test.start * per, (test.end - test.start) * per) for test in tests.values()]
        across = axes.get_xaxis_transform()
        axes.broken_barh(
            windows, (0, 1), transform=across, facecolor="#dbe7f3", edgecolor="white", zorder=0, label="test"
        )
        lines = np.array(
            [
                [(t.start, t.static_level), (t.end, t.static_level + t.drift * (t.end - t.start)), (np.nan, np.nan)]
                for t in tests.values()
            ]
        )
        axes.plot(
            lines[..., 0].ravel() * per,
            lines[..., 1].ravel() * scale,
            label="static level",
            scalex=False,
            **line_style(1),
        )
        last, room = -np.inf, 0.03 * np.ptp(axes.get_xlim())
        for number, (start, length) in zip(tests, windows):
            if numbered and (middle := start + length / 2) - last > room:
                axes.text(middle, 0.98, str(number), transform=across, ha="center", va="top", fontweight="bold")
                last = middle
    if rejected:
        times = np.array([item.time for item in sorted(rejected, key=lambda item: -abs(item.size))[:_MOST_MARKS]])
        axes.plot(times * per, np.interp(times, record.time, record.level) * scale, label="rejected", **LEFT_OUT)
    if record.sense < 0:
        axes.invert_yaxis()
    name = {"height": "Level", "depth": "Depth to water"}.get(record.level_is, record.level_is.capitalize())
    axes.set(xlabel=f"Time ({unit})", ylabel=f"{name} ({show.unit('length')})")


def _outline(time: Array, level: Array) -> tuple[Array, Array]:
    """The lowest and highest reading of each stretch, so that a long record keeps its spikes."""
    if len(time) <= 2 * _BINS:
        return time, level
    edges = np.unique(np.searchsorted(time, np.linspace(time[0], time[-1], _BINS))).tolist()
    picks = [a + pick(level[a:b]) for a, b in zip(edges, [*edges[1:], len(time)]) for pick in (np.argmin, np.argmax)]
    kept = np.unique(picks)
    return time[kept], level[kept]
