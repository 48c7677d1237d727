"""The page's state, which is the query of its address, and errors that belong to one of its fields."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar
from urllib.parse import parse_qs

from hfterrain.core.errors import InputError, SettingError, respell_settings
from hfterrain.core.reading.textfiles import plain_text

Value = TypeVar("Value")

_LABELS = {
    "dem": "Open files",
    "demo": "Try the demo hill",
    "dem_units": "Raster's unit",
    "dem_crs": "Raster's coordinate system",
    "corrections": "Mend the ground",
    "stats": "Take-off angles from a file",
    "within": "Move the tower up to",
}


class FieldError(InputError):
    """Bad input, and the field beside which the page shows it."""

    def __init__(self, field: str, message: str) -> None:
        super().__init__(message)
        self.field = field


@contextmanager
def blame(field: str) -> Iterator[None]:
    """Bad input within the block belongs to this field, unless it has a field or a setting already."""
    try:
        yield
    except (FieldError, SettingError):
        raise
    except InputError as error:
        raise FieldError(field, str(error)) from None


def for_page(message: str) -> str:
    """A message with each setting that it names spelt as the page labels it."""

    def spell(key: str, value: str | None) -> str:
        if (key, value) == ("engine", "3d"):
            return "“Check in 3-D”"
        label = f"“{_LABELS.get(key, key.replace('_', ' ').capitalize())}”"
        return label if value is None else f"{label} set to {value}"

    return respell_settings(message, spell)


class Form:
    """Every value is text as one would type it on the command line. An empty value is one left out."""

    def __init__(self, query: str) -> None:
        self._values = parse_qs(query)

    def every(self, field: str) -> list[str]:
        return [text for value in self._values.get(field, ()) if (text := plain_text(value).strip())]

    def text(self, field: str) -> str:
        return next(iter(self.every(field)), "")

    def read(self, field: str, parse: Callable[[str], Value]) -> Value | None:
        with blame(field):
            return parse(self.text(field)) if self.text(field) else None

    def number(self, field: str) -> float | None:
        return self.read(field, _number)

    def numbers(self, field: str, count: int) -> list[float]:
        """So many numbers, with commas between them."""
        with blame(field):
            numbers = [_number(each) for each in self.text(field).split(",")]
            if len(numbers) != count:
                raise InputError(f"'{self.text(field)}' is not {count} numbers.")
        return numbers

    @property
    def unit(self) -> str:
        return "ft" if self.text("unit") == "ft" else "m"


def _number(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError(f"'{text}' is not a number. Write digits, such as 45 or 7.5.")
    return value
