"""Quantities with units, to SI and back."""

import math
import re
from dataclasses import dataclass

from slugcli.errors import InputError, quoted
from slugcli.limits import MAX_MAGNITUDE

GRAVITY = 9.80665
FOOT = 0.3048
DAY = 86400.0
_PASCAL = 1 / (1000 * GRAVITY)  # metres of fresh water
_GALLON = 231 * 0.0254**3


def _spellings(table: dict[str, float]) -> dict[str, float]:
    return {name: factor for names, factor in table.items() for name in names.split()}


def _ratios(above: dict[str, float], below: dict[str, float]) -> dict[str, float]:
    return {f"{a}/{b}": x / y for a, x in above.items() for b, y in below.items()}


LENGTH = _spellings(
    {
        "m meter meters metre metres": 1.0,
        "cm centimeter centimeters centimetre centimetres": 0.01,
        "mm millimeter millimeters millimetre millimetres": 0.001,
        "ft feet foot": FOOT,
        "in inch inches": 0.0254,
    }
)
TIME = _spellings(
    {
        "ms msec millisecond milliseconds": 0.001,
        "s sec secs second seconds": 1.0,
        "min mins minute minutes": 60.0,
        "h hr hrs hour hours": 3600.0,
        "d day days": DAY,
    }
)
PRESSURE = _spellings(
    {
        "pa": _PASCAL,
        "hpa mbar millibar": 100 * _PASCAL,
        "kpa": 1e3 * _PASCAL,
        "dbar": 1e4 * _PASCAL,
        "bar": 1e5 * _PASCAL,
        "psi psia psig": 6894.757293168 * _PASCAL,
        "mmhg torr": 133.322387415 * _PASCAL,
        "inhg": 3386.389 * _PASCAL,
    }
)
_SHORT = {name: LENGTH[name] for name in ("m", "cm", "mm", "ft", "in")}
_WATER_COLUMN = {name + suffix: x for name, x in _SHORT.items() for suffix in ("h2o", "h20", "wc", "ws")}
_VOLUME = {f"{name}3": x**3 for name, x in _SHORT.items()} | {"l": 1e-3, "ml": 1e-6, "cc": 1e-6, "gal": _GALLON}
_AREA_RATE = _ratios({f"{name}2": x**2 for name, x in _SHORT.items()}, TIME)

# Per kind of quantity: its units as factors to SI, and an example for messages.
KINDS: dict[str, tuple[dict[str, float], str]] = {
    "length": (LENGTH, "0.05m or 2in"),
    "level": (LENGTH | _WATER_COLUMN | PRESSURE, "3.2m, 10.5ft or 31kPa"),
    "time": (TIME, "90s, 5min or 3h"),
    "volume": (_VOLUME, "805cm3 or 1.2L"),
    "storage": (_ratios({"": 1.0, "1": 1.0}, LENGTH) | {"m-1": 1.0, "ft-1": 1 / FOOT}, "1e-5/m or 3e-6/ft"),
    "conductivity": (_ratios(LENGTH, TIME), "1e-4m/s or 30ft/d"),
    "transmissivity": (_AREA_RATE | {"gpd/ft": _GALLON / DAY / FOOT}, "460m2/d or 5000ft2/d"),
    "viscosity": (_AREA_RATE | {"cst": 1e-6}, "1.3e-6m2/s"),
    "rate": (
        _ratios(_VOLUME, TIME) | {"gpm": _GALLON / 60, "gpd": _GALLON / DAY, "cfs": FOOT**3},
        "788m3/d, 9L/s or 1170gpm",
    ),
    "number": ({"": 1.0, "-": 1.0, "%": 0.01}, "0.3"),
}
_QUANTITY = re.compile(r"([-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?)\s*(.*)", re.ASCII | re.DOTALL)
_PLAIN = str.maketrans({"²": "2", "³": "3", "₂": "2", "⁻": "-", "¹": "1", "^": "", " ": "", "\xa0": ""})


def unit_factor(unit: str, kind: str) -> float | None:
    """The factor from a unit to SI, or None if it is not a unit of this kind."""
    return KINDS[kind][0].get(unit.lower().translate(_PLAIN).rstrip("."))


def require_unit(unit: str, kind: str, place: str) -> float:
    """As `unit_factor`, but an unknown unit is an error."""
    factor = unit_factor(unit, kind)
    if factor is None:
        raise InputError(f"{place}: {quoted(unit)} is not a unit of {kind}. Use a unit as in {KINDS[kind][1]}.")
    return factor


def system_of(text: str) -> str:
    """The system, "m" or "ft", that a unit or a quantity is written in."""
    return "ft" if re.search(r"ft|feet|foot|(?<![a-z])in|psi|gp[md]|gal|cfs", text.lower()) else "m"


def parse_quantity(text: str, kind: str, place: str, *, bare: str | None = None, decimal_comma: bool = False) -> float:
    """Convert text such as ``2in`` to SI. A bare number is in the unit `bare`; without one only zero may be bare."""
    example = KINDS[kind][1]
    match = _QUANTITY.fullmatch(text.strip().replace("\u2212", "-"))
    if not match or re.match(r"[.,\d](?!/)", match[2]):
        raise InputError(f"{place}: {quoted(text)} is not a number. Write it as in {example}.")
    digits, unit = match.groups()
    if not decimal_comma and re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", digits):
        raise InputError(
            f"{place}: the comma in {quoted(text)} may mark decimals or thousands. "
            f"Write {digits.replace(',', '.')} or {digits.replace(',', '')}."
        )
    number = float(digits.replace(",", "."))
    if not math.isfinite(number) or (number and not 1e-30 < abs(number) < MAX_MAGNITUDE):
        raise InputError(f"{place}: {quoted(text)} is out of range. Write it as in {example}.")
    unit = unit or bare or ""
    if not unit and kind != "number":
        if number == 0:
            return 0.0
        other = ", or give --units m or --units ft" if bare_unit(kind, "m") else ""
        raise InputError(f"{place}: {quoted(text)} has no unit. Write it as in {example}{other}.")
    return number * require_unit(unit, kind, place)


def bare_unit(kind: str, system: str | None) -> str | None:
    """The unit that ``--units`` gives to a bare number of this kind."""
    return {"length": system, "level": system, "storage": f"/{system}"}.get(kind) if system else None


def figure(value: float, digits: int = 3) -> str:
    """A number to so many significant digits, with an exponent only when it is very large or small."""
    if value == 0 or not math.isfinite(value):
        return f"{value:g}"
    rounded = float(f"{value:.{digits}g}")
    if not 1e-3 <= abs(rounded) < 1e6:
        return f"{value:.{digits - 1}e}"
    return f"{rounded:.{max(0, digits - 1 - math.floor(math.log10(abs(rounded))))}f}"


def duration(seconds: float) -> str:
    """A length of time in the unit that a person would choose."""
    unit = "s" if seconds < 180 else "min" if seconds < 10800 else "h" if seconds < 3 * DAY else "d"
    return f"{figure(seconds / TIME[unit])} {unit}"


@dataclass(frozen=True)
class Display:
    """Shows SI values in the user's system, "m" or "ft"."""

    system: str = "m"

    def unit(self, kind: str) -> str:
        pattern = {
            "length": "{}",
            "time": "s",
            "conductivity": "{}/d",
            "transmissivity": "{}2/d",
            "storage": "1/{}",
            "volume": "L" if self.system == "m" else "gal",
            "rate": "m3/d" if self.system == "m" else "gpm",
            "viscosity": "{}2/s",
            "number": "",
        }
        return pattern[kind].format(self.system)

    def scale(self, kind: str) -> float:
        """The factor from SI to the displayed unit."""
        return 1 / require_unit(self.unit(kind), kind, "display")

    def number(self, value: float | None, kind: str, digits: int = 3) -> str:
        return "-" if value is None else figure(value * self.scale(kind), digits)

    def text(self, value: float, kind: str, digits: int = 3) -> str:
        return f"{self.number(value, kind, digits)} {self.unit(kind)}".rstrip()

    def exact(self, value: float, kind: str = "length") -> str:
        """A value that the user gave, without padding or rounding it."""
        return f"{value * self.scale(kind):.6g} {self.unit(kind)}".rstrip()

    def span(self, interval: tuple[float, float] | None, kind: str) -> str:
        return "-" if interval is None else " to ".join(self.number(end, kind) for end in interval)
