"""A well's dimensions from the other ways of giving them. Two ways that disagree are an error."""

import math

from slugcli.errors import WellError
from slugcli.fields import DIAMETERS, option_of
from slugcli.units import Display

_ROUNDING = 0.05  # m; a length and the two depths that it lies between, each to 0.1 ft, may disagree by this
_SAME_SIZE = 0.04  # a radius and a diameter agree within this share, as 25 mm and 2 in do
_TALLEST_STICK_UP = 30.0  # m; above any standpipe on a flowing well, so more is a slip of the unit or the column


def stick_up_of(
    show: Display,
    stick_up: float | None = None,
    casing_top_elevation: float | None = None,
    ground_elevation: float | None = None,
) -> float | None:
    """The casing top's height above ground, as given or from the elevations. It is an error if the two disagree."""
    if casing_top_elevation is None or ground_elevation is None:
        height = stick_up
    else:
        height = casing_top_elevation - ground_elevation
        if stick_up is not None and abs(stick_up - height) > _ROUNDING:
            raise WellError(
                f"The stick-up ({show.exact(stick_up)}) is not the casing top elevation less the ground elevation "
                f"({show.exact(height)}).",
                "Correct one of them.",
            )
        height = height if stick_up is None else stick_up
    if height is not None and not abs(height) <= _TALLEST_STICK_UP:
        raise WellError(f"A stick-up of {show.exact(height)} is too large.", "Check --stick-up and the elevations.")
    return height


def radius_of(show: Display, name: str, diameter: float | None, radius: float | None) -> float | None:
    """A radius, as given or from the diameter of this `name`."""
    if radius is None or diameter is None:
        return radius if diameter is None else diameter / 2
    if not math.isclose(2 * radius, diameter, rel_tol=_SAME_SIZE):
        raise WellError(
            f"The {name.replace('_', ' ')} ({show.exact(diameter)}) is not twice the "
            f"{DIAMETERS[name].replace('_', ' ')} ({show.exact(radius)}).",
            f"Give only one of {option_of(name)} and {option_of(DIAMETERS[name])}.",
        )
    return radius


def screen_of(
    show: Display, top: float | None, length: float | None, bottom: float | None
) -> tuple[float | None, float | None]:
    """A screen's length and bottom, from any two of its top, length and bottom."""
    if top is None or bottom is None:
        return length, bottom if top is None or length is None else top + length
    ends = f"screen top ({show.exact(top)}) and the screen bottom ({show.exact(bottom)})"
    if bottom <= top:
        raise WellError(f"The {ends} are in the wrong order.", "Give depths, or say in the heading that they are not.")
    if length is not None and abs(bottom - top - length) > _ROUNDING:
        raise WellError(
            f"The screen length ({show.exact(length)}) is not the distance between the {ends}.",
            "Give only two of --screen-top, --screen-bottom and --screen-length.",
        )
    return bottom - top if length is None else length, bottom
