"""The common look of the plots, and their rendering to bytes."""

import io
import math
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure, FigureBase
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from slugcli.errors import printable
from slugcli.record import Array, Indices
from slugcli.units import TIME

WIDTH = 8.0  # inches
_TALLEST = 150.0  # inches, for a stack of plots in one image
_STYLE: dict[Any, Any] = {
    "font.size": 8.5,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "grid.color": "0.9",
    "legend.fontsize": 8,
    "text.parse_math": False,  # a well may be named $x_1$
    "text.usetex": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "slug",
    "pdf.fonttype": 42,
}
# Told apart by dashes and shapes as well as by colour.
_COLOURS = ("#00457c", "#c2410c", "#15803d", "#7e22ce", "#111111", "#a16207")
_DASHES = ("-", "--", "-.", ":", (0, (6, 1.5, 1, 1.5, 1, 1.5)))
_MARKERS = "os^vDP<>Xh*"
READINGS: dict[str, Any] = {
    "linestyle": "",
    "marker": "o",
    "markersize": 3,
    "color": "0.3",
    "fillstyle": "none",
    "mew": 0.6,
    "zorder": 2.5,
}
LEFT_OUT: dict[str, Any] = {"linestyle": "", "marker": "x", "markersize": 4.5, "color": "#b91c1c", "mew": 0.9}


@dataclass(frozen=True)
class Plot:
    title: str
    height: float  # inches
    draw: Callable[[FigureBase], None]


def styled(style: dict[str, Any], **changes: Any) -> dict[str, Any]:
    return style | changes


def line_style(index: int) -> dict[str, Any]:
    return {"color": _COLOURS[index % len(_COLOURS)], "linestyle": _DASHES[index % len(_DASHES)], "linewidth": 1.3}


def marker_style(index: int) -> dict[str, Any]:
    return READINGS | {
        "color": _COLOURS[index % len(_COLOURS)],
        "marker": _MARKERS[index % len(_MARKERS)],
        "markersize": 4,
    }


def short(text: str, width: int = 40) -> str:
    text = " ".join(printable(text).split())
    return text if len(text) <= width else f"{text[: width // 2 - 1]}…{text[-width // 2 :]}"


def legend_above(axes: Axes, columns: int = 2, only: Callable[[str], bool] = bool) -> None:
    """Outside the frame, where it can hide no reading."""
    if entries := [entry for entry in zip(*axes.get_legend_handles_labels()) if only(entry[1])]:
        axes.legend(
            *zip(*entries),
            loc="lower left",
            bbox_to_anchor=(0, 1),
            ncols=columns,
            frameon=False,
            borderaxespad=0.3,
            columnspacing=1.0,
        )


def log_ticks(axis: Axis) -> None:
    """Plain numbers on a logarithmic axis. Call it once the limits are set."""
    low, high = sorted(axis.get_view_interval())
    decades = math.log10(high / low)
    subs = (1, 2, 3, 4, 5, 6, 8) if decades < 0.8 else (1, 2, 5) if decades < 2.2 else (1,)
    axis.set_major_locator(LogLocator(subs=subs, numticks=8))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())


def time_unit(span: float) -> tuple[str, float]:
    """Seconds, as in the tables, until they grow too long to read."""
    unit = "s" if span < 2e4 else "h" if span < 1e6 else "d"
    return unit, 1 / TIME[unit]


def sample(time: Array, most: int = 250, logarithmic: bool = False) -> Indices:
    """Readings spread evenly along the axis, or all of them if they are few."""
    if len(time) <= most:
        return np.arange(len(time))
    targets = (np.geomspace if logarithmic and time[0] > 0 else np.linspace)(time[0], time[-1], most)
    return np.unique(np.minimum(np.searchsorted(time, targets), len(time) - 1))


@contextmanager
def _common_look() -> Iterator[None]:
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def _figure(plots: Sequence[Plot], titled: bool = True) -> Figure:
    heights = [plot.height + 0.3 * titled for plot in plots]
    figure = Figure(figsize=(WIDTH, sum(heights)), layout="constrained", facecolor="white")
    parts = figure.subfigures(len(plots), 1, squeeze=False, height_ratios=heights, hspace=0)[:, 0]
    for plot, part in zip(plots, parts):
        if titled:
            part.suptitle(short(plot.title, 100), x=0.01, ha="left", fontweight="bold", fontsize=9.5)
        plot.draw(part)
    return figure


def render(plots: Sequence[Plot], kind: str) -> bytes:
    """A page for each plot in a PDF; one tall image otherwise. The same plots always give the same bytes."""
    buffer = io.BytesIO()
    with _common_look():
        if kind == "pdf":
            from matplotlib.backends.backend_pdf import PdfPages

            with PdfPages(buffer, metadata={"CreationDate": None}) as pages:
                for plot in plots:
                    pages.savefig(_figure([plot]))
        else:
            count = int(np.searchsorted(np.cumsum([plot.height + 0.3 for plot in plots]), _TALLEST))
            rest = [
                Plot(
                    f"{len(plots) - count} more plots do not fit in one image. A PDF holds them all.",
                    0.2,
                    lambda _: None,
                )
            ]
            shown = [*plots[:count], *rest * (count < len(plots))]
            _figure(shown).savefig(buffer, format=kind, dpi=130, metadata={"Date": None} if kind == "svg" else None)
    return buffer.getvalue()


def picture(plot: Plot) -> bytes:
    """A compact PNG without its title, for a report."""
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from PIL import Image

    with _common_look():
        figure = _figure([plot], titled=False)
        figure.set_dpi(150)
        canvas = FigureCanvasAgg(figure)
        canvas.draw()
    image = Image.fromarray(np.asarray(canvas.buffer_rgba())[..., :3])
    buffer = io.BytesIO()
    image.quantize(64, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(buffer, "png")
    return buffer.getvalue()
