"""Lengths as people type and read them. Everywhere else they are metres."""

import math
import re
from typing import NamedTuple

from hfterrain.core.errors import InputError

LIGHT_M_PER_US = 299.792458
METRES_PER = {"m": 1.0, "ft": 0.3048, "km": 1000.0, "mi": 1609.344, "cm": 0.01, "mm": 0.001, "in": 0.0254}

_SPELLINGS = {
    "m": ("meter", "meters", "metre", "metres"),
    "ft": ("foot", "feet", "'", "′", "’"),
    "km": ("kilometer", "kilometers", "kilometre", "kilometres"),
    "mi": ("mile", "miles"),
    "in": ("inch", "inches", '"', "″", "”"),
}
_UNIT_OF = {unit: unit for unit in METRES_PER} | {word: unit for unit, words in _SPELLINGS.items() for word in words}

NUMBER = r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"


class Length(NamedTuple):
    """A length, and the unit that it was typed in."""

    metres: float
    unit: str


def wavelength_m(freq_mhz: float) -> float:
    return LIGHT_M_PER_US / freq_mhz


def unit_named(word: str) -> str | None:
    """The key of METRES_PER that a word such as `Feet` or `metres` stands for."""
    return _UNIT_OF.get(word.strip().lower())


def parse_length(text: str, what: str = "length") -> Length:
    """Read `21m` or `70 ft`. A bare number is refused, for feet and metres are both usual, unless it is zero."""
    typed = text.strip().replace("−", "-")
    match = re.fullmatch(rf"({NUMBER})\s*([^\d,.]*)", typed)
    if not match or not math.isfinite(float(match[1])):
        raise InputError(f"The {what} '{typed}' is not a length. Write a number and a unit, such as 21.5m or 70ft.")
    number, word = match.groups()
    if not word and float(number) != 0:
        raise InputError(f"The {what} '{typed}' has no unit. Write {typed}m or {typed}ft.")
    unit = unit_named(word or "m")
    if unit is None:
        raise InputError(f"The {what} '{typed}' has an unknown unit. Use one of {', '.join(METRES_PER)}.")
    return Length(float(number) * METRES_PER[unit], unit)


def format_length(metres: float, unit: str, decimals: int = 1) -> str:
    """`70 ft`, with no trailing zeros."""
    return f"{round(metres / METRES_PER[unit], decimals) + 0.0:.10g} {unit}"


def parse_height_range(text: str) -> tuple[float, float, str]:
    """The lowest and highest in metres, and their unit, from `10m:40m` or `30:120ft`."""
    parts = re.split(r":|(?<=[\w'])\s*[-–]", text.strip())
    if len(parts) != 2:
        raise InputError(f"'{text.strip()}' is not a range of heights. Write LOW:HIGH, such as 10m:40m or 30ft:120ft.")
    high = parse_length(parts[1], "height")
    low = parse_length(parts[0] + high.unit * bool(re.fullmatch(NUMBER, parts[0].strip())), "height")
    return low.metres, high.metres, "ft" if high.unit == "ft" else "m"
