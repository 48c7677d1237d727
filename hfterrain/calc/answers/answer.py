"""What a design aid says, for people and as JSON."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from rich.console import RenderableType
from rich.table import Table

from hfterrain.antennas.mom.model import WireModel
from hfterrain.core.units import METRES_PER, format_length

_DECIMALS = {"m": 2, "ft": 2, "cm": 1, "in": 1, "mm": 1}


@dataclass(frozen=True)
class Answer:
    """`data` is the JSON, and `model` the antenna as it should be built."""

    headline: str
    details: tuple[RenderableType, ...]
    data: dict[str, Any]
    notes: tuple[str, ...] = ()
    model: WireModel | None = None


def figure(value: float, digits: int = 3) -> str:
    """With at least so many significant digits, and no exponent."""
    decimals = digits - 1 - math.floor(math.log10(abs(value))) if value else 0
    return f"{value:.{min(max(decimals, 0), 9)}f}"


def length(metres: float, unit: str, digits: int = 4) -> str:
    """As finely as wire is cut."""
    for_digits = digits - 1 - math.floor(math.log10(metres / METRES_PER[unit])) if metres else 0
    return format_length(metres, unit, max(_DECIMALS.get(unit, 0), for_digits))


def impedance(ohm: complex) -> str:
    reactance = round(ohm.imag, 1)
    return f"{ohm.real:.1f} {'-' if reactance < 0 else '+'} j{abs(reactance):.1f} Ω"


def complex_json(value: complex) -> list[float]:
    return [value.real, value.imag]


def facts(*rows: tuple[str, str]) -> Table:
    grid = Table(box=None, show_header=False, pad_edge=False)
    for row in rows:
        grid.add_row(*row)
    return grid


def columns(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> Table:
    table = Table(*headings, box=None, pad_edge=False)
    for row in rows:
        table.add_row(*row)
    return table
