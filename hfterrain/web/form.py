"""The page's state, which is the query of its address, and errors that belong to one of its fields."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar
from urllib.parse import parse_qs

from hfterrain.core.errors import InputError
from hfterrain.core.reading.textfiles import plain_text
from hfterrain.core.units import parse_length

Value = TypeVar("Value")


class FieldError(InputError):
    """Bad input, and the field beside which the page shows it."""

    def __init__(self, field: str, message: str) -> None:
        super().__init__(message)
        self.field = field


@contextmanager
def blame(field: str) -> Iterator[None]:
    """Bad input within the block belongs to this field, unless it has one already."""
    try:
        yield
    except FieldError:
        raise
    except InputError as error:
        raise FieldError(field, str(error)) from None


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

    def metres(self, field: str, what: str) -> float | None:
        return self.read(field, lambda text: parse_length(text, what).metres)

    def number(self, field: str) -> float | None:
        return self.read(field, _number)

    def flags(self, *fields: str) -> list[str]:
        """The fields that are filled in, as the options of the same names."""
        return [word for field in fields if self.text(field) for word in (f"--{field}", self.text(field))]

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
