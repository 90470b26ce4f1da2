"""A well and its aquifer, validated."""

import math
from dataclasses import dataclass, field

from slugcli.errors import WellError
from slugcli.fields import REQUIRED, WELL_FIELDS, option_of
from slugcli.units import Display

_TOUCHING = 1e-3  # m; depths this close are the same depth, written with different rounding
_ANY_DEPTH = (-1e4, 2e4)
_RANGES = {
    "casing_radius": (1e-4, 50.0),
    "screen_radius": (1e-3, 50.0),
    "screen_length": (1e-2, 1e4),
    "specific_storage": (1e-12, 10.0),
    "anisotropy": (1e-6, 1e3),
    "displacement": (1e-4, 1e3),
    "slug_volume": (1e-8, 1e3),
    "sensor_depth": (0.0, 1e4),
    "filter_porosity": (0.0, 1.0),
    "viscosity": (0.0, 1e-3),
}


@dataclass(frozen=True, kw_only=True)
class Well:
    """A well in SI units. Depths are below one datum; `sensor_depth` alone is below the static level.

    The fields are the well options of the command line. `units` ("m" or "ft") only sets how messages show them.
    """

    casing_radius: float
    screen_radius: float
    screen_length: float
    screen_bottom: float
    water_depth: float = 0.0
    aquifer_top: float | None = None
    aquifer_bottom: float | None = None
    specific_storage: float | None = None
    anisotropy: float = 1.0
    displacement: float | None = None
    slug_volume: float | None = None
    sensor_depth: float = 0.0
    filter_porosity: float | None = None
    viscosity: float = 1.31e-6
    name: str | None = None
    units: str = field(default="m", compare=False)

    def __post_init__(self) -> None:
        show = Display(self.units).exact
        for item in WELL_FIELDS:
            value = getattr(self, item.name)
            low, high = _RANGES.get(item.name, _ANY_DEPTH)
            if value is None and item.name in REQUIRED:
                raise WellError(f"The well needs its {item.name.replace('_', ' ')}.", f"Give {item.option}.")
            if value is not None and not low <= value <= high:
                raise WellError(
                    f"The {item.name.replace('_', ' ')} ({show(value, item.kind)}) must lie between "
                    f"{show(low, item.kind)} and {show(high, item.kind)}.",
                    f"Check {item.option} and its unit.",
                )
        if self.water_column <= _TOUCHING:
            self._refuse("screen_bottom", "is not below", "water_depth", "so the screen is dry")
        if self.aquifer_bottom is not None and self.screen_bottom > self.aquifer_bottom + _TOUCHING:
            self._refuse("screen_bottom", "is below", "aquifer_bottom")
        if self.aquifer_top is not None:
            if self.water_depth > self.aquifer_top + _TOUCHING:
                self._refuse("water_depth", "is below", "aquifer_top", "so the aquifer is not confined and has no top")
            if self.screen_top < self.aquifer_top - _TOUCHING:
                raise WellError(
                    f"The screen top ({show(self.screen_top)}) is above the aquifer top ({show(self.aquifer_top)}).",
                    "Check --aquifer-top and --screen-bottom, and give as --screen-length the part within the aquifer.",
                )
        if self.sensor_depth > self.water_column + _TOUCHING:
            raise WellError(
                f"The sensor ({show(self.sensor_depth)} below the static level) is below the screen bottom "
                f"({show(self.water_column)} below it).",
                "Measure --sensor-depth from the static level.",
            )

    def _refuse(self, first: str, relation: str, second: str, result: str = "") -> None:
        show = Display(self.units).exact
        one, other = (f"{name.replace('_', ' ')} ({show(getattr(self, name))})" for name in (first, second))
        result = f", {result}" if result else ""
        raise WellError(
            f"The {one} {relation} the {other}{result}.", f"Check {option_of(first)} and {option_of(second)}."
        )

    @property
    def confined(self) -> bool:
        return self.aquifer_top is not None

    @property
    def screen_top(self) -> float:
        return self.screen_bottom - self.screen_length

    @property
    def water_column(self) -> float:
        """From the static level to the screen bottom."""
        return self.screen_bottom - self.water_depth

    @property
    def across_water_table(self) -> bool:
        return self.screen_top < self.water_depth - _TOUCHING

    @property
    def open_length(self) -> float:
        """The wetted length of the screen."""
        return min(self.screen_length, self.water_column)

    @property
    def cased_length(self) -> float:
        """The water standing above the screen."""
        return self.water_column - self.open_length

    @property
    def above_screen(self) -> float:
        """The aquifer between the screen top and the aquifer top or water table."""
        gap = self.screen_top - (self.water_depth if self.aquifer_top is None else self.aquifer_top)
        return gap if gap > _TOUCHING else 0.0

    @property
    def below_screen(self) -> float:
        """The aquifer under the screen; infinite when no bottom is given."""
        gap = math.inf if self.aquifer_bottom is None else self.aquifer_bottom - self.screen_bottom
        return gap if gap > _TOUCHING else 0.0

    @property
    def fully_penetrating(self) -> bool:
        return self.above_screen == 0 and self.below_screen == 0

    @property
    def storage_radius(self) -> float:
        """The casing radius, widened by the filter pack when the level moves within the screen (Bouwer 1989)."""
        if not self.across_water_table or self.filter_porosity is None:
            return self.casing_radius
        porosity = self.filter_porosity
        return math.sqrt((1 - porosity) * self.casing_radius**2 + porosity * self.screen_radius**2)

    @property
    def scaled_radius(self) -> float:
        """The screen radius in the equivalent isotropic aquifer (Zlotnik 1994)."""
        return self.screen_radius * math.sqrt(self.anisotropy)

    @property
    def expected_displacement(self) -> float | None:
        return None if self.slug_volume is None else self.slug_volume / (math.pi * self.casing_radius**2)
