"""The layout of a well's diagram, to scale in depth. The template draws it as SVG."""

from dataclasses import dataclass

from slugcli.units import Display
from slugcli.well import Well

_TOP, _BOTTOM, _LINE = 22.0, 290.0, 14.0  # in the drawing's units


@dataclass(frozen=True)
class Diagram:
    """Heights down the drawing. Each label has its text, the height that it points to, and its own height."""

    top: float
    water: float
    screen_top: float
    screen_bottom: float
    aquifer_top: float
    aquifer_bottom: float
    sensor: float | None
    confined: bool
    deep: bool
    casing: float  # half widths
    pack: float
    labels: tuple[tuple[str, float, float], ...]


def diagram_of(well: Well, show: Display) -> Diagram:
    top = min(0.0, well.water_depth, well.screen_top)
    bottom = (
        well.aquifer_bottom
        if well.aquifer_bottom is not None
        else well.screen_bottom + 0.2 * (well.screen_bottom - top)
    )

    def height(depth: float) -> float:
        return round(_TOP + (_BOTTOM - _TOP) * (depth - top) / (bottom - top), 1)

    sensor = well.water_depth + well.sensor_depth if well.sensor_depth else None
    depths = {
        "Datum": 0.0 if well.water_depth else None,
        "Static level": well.water_depth,
        "Sensor": sensor,
        "Aquifer top": well.aquifer_top,
        "Screen top": well.screen_top,
        "Screen bottom": well.screen_bottom,
        "Aquifer bottom": well.aquifer_bottom,
    }
    marks = sorted(((name, depth) for name, depth in depths.items() if depth is not None), key=lambda mark: mark[1])
    places = [height(depth) for _, depth in marks]
    for index in range(1, len(places)):  # push crowded labels down, and then back up from the lower edge
        places[index] = max(places[index], places[index - 1] + _LINE)
    places = [min(place, _BOTTOM + _LINE * (index + 2 - len(places))) for index, place in enumerate(places)]
    widest = max(well.casing_radius, well.screen_radius)
    return Diagram(
        top=_TOP,
        water=height(well.water_depth),
        screen_top=height(well.screen_top),
        screen_bottom=max(height(well.screen_bottom), height(well.screen_top) + 2),
        aquifer_top=height(well.water_depth if well.aquifer_top is None else well.aquifer_top),
        aquifer_bottom=_BOTTOM,
        sensor=None if sensor is None else height(sensor),
        confined=well.confined,
        deep=well.aquifer_bottom is None,
        casing=round(max(24 * well.casing_radius / widest, 5), 1),
        pack=round(max(24 * well.screen_radius / widest, 5), 1),
        labels=tuple(
            (f"{name} {show.exact(round(depth, 9))}", height(depth), y) for (name, depth), y in zip(marks, places)
        ),
    )
