"""4nec2's arithmetic, parsed and never handed to `eval`. It is BASIC's: `^` is a power, and angles are in degrees."""

import math
import re
from collections.abc import Callable, Mapping

from hfterrain.core.errors import InputError
from hfterrain.core.units import METRES_PER

MAX_LENGTH = 1000
MAX_DEPTH = 40

UNITS = {unit: METRES_PER[unit] for unit in ("m", "cm", "mm", "in", "ft")} | {
    "pf": 1e-12,
    "nf": 1e-9,
    "uf": 1e-6,
    "nh": 1e-9,
    "uh": 1e-6,
    "mh": 1e-3,
}
_CONSTANTS = UNITS | {"pi": math.pi}
_FUNCTIONS: dict[str, Callable[..., float]] = {
    "sin": lambda x: math.sin(math.radians(x)),
    "cos": lambda x: math.cos(math.radians(x)),
    "tan": lambda x: math.tan(math.radians(x)),
    "asin": lambda x: math.degrees(math.asin(x)),
    "acos": lambda x: math.degrees(math.acos(x)),
    "atan": lambda x: math.degrees(math.atan(x)),
    "atn": lambda x: math.degrees(math.atan(x)),
    "sqr": math.sqrt,
    "sqrt": math.sqrt,
    "exp": math.exp,
    "log": lambda x: math.log(x),
    "log10": math.log10,
    "abs": abs,
    "sgn": lambda x: (x > 0) - (x < 0),
    "int": math.floor,
    "fix": math.trunc,
    "mod": math.fmod,
    "min": min,
    "max": max,
}

NAME = r"[^\W\d]\w*"
_TOKEN = re.compile(
    r"(?P<fraction>[0-9]+/[0-9]+(?=\s*in\b))"
    r"|(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[+-]?[0-9]+|d[+-][0-9]+)?)"
    rf"|(?P<gauge>#[0-9]{{1,4}})|(?P<name>{NAME})|(?P<sign>\S)"
)


def awg_radius_m(gauge: int) -> float:
    """American Wire Gauge. 00 is -1, 000 is -2, and so on."""
    return 0.127e-3 / 2 * 92 ** ((36 - gauge) / 39)


def evaluate(text: str, symbols: Mapping[str, float]) -> float:
    """`symbols` have lower-case names, and take the place of any unit or constant of the same name."""
    if len(text) > MAX_LENGTH:
        raise InputError(f"an expression is over {MAX_LENGTH:,} characters long. Split it among several SY cards.")
    try:
        return _Parser(text, symbols).whole()
    except ZeroDivisionError:
        raise InputError(f"'{text}' divides by zero. Check its symbols.") from None
    except OverflowError:
        raise InputError(f"'{text}' is too large a number. Check its powers.") from None
    except InputError:
        raise
    except (ValueError, TypeError):
        raise InputError(f"'{text}' has no value. Check what its functions and powers are given.") from None


def _finite(value: float) -> float:
    if not math.isfinite(value):
        raise OverflowError
    return float(value)


class _Parser:
    """Recursive descent, with one method for each level of precedence."""

    def __init__(self, text: str, symbols: Mapping[str, float]) -> None:
        self.text, self.symbols, self.depth = text, symbols, 0
        spelt = text.lower().replace("µ", "u").replace("μ", "u")
        self.tokens = [(match.lastgroup, match[0]) for match in _TOKEN.finditer(spelt)][::-1]

    def whole(self) -> float:
        value = self._sum()
        if self.tokens:
            raise self._unreadable()
        return value

    def _take(self, *wanted: str) -> str:
        return self.tokens.pop()[1] if self.tokens and self.tokens[-1][1] in wanted else ""

    def _unreadable(self) -> InputError:
        return InputError(f"'{self.text}' is not a number or an expression. Check it for a slip of the keys.")

    def _sum(self) -> float:
        value = self._product()
        while sign := self._take("+", "-"):
            value += self._product() * (1 if sign == "+" else -1)
        return _finite(value)

    def _product(self) -> float:
        value = self._signed(self._power)
        while sign := self._take("*", "/", "mod"):
            other = self._signed(self._power)
            value = _finite(value * other if sign == "*" else value / other if sign == "/" else math.fmod(value, other))
        return value

    def _signed(self, operand: Callable[[], float]) -> float:
        factor = 1
        while sign := self._take("+", "-"):
            factor *= 1 if sign == "+" else -1
        return factor * operand()

    def _power(self) -> float:
        value = self._quantity()
        while self._take("^"):
            value = math.pow(value, self._signed(self._quantity))
        return value

    def _quantity(self) -> float:
        value = self._atom()
        return value * UNITS[unit] if (unit := self._take(*UNITS)) else value

    def _atom(self) -> float:
        kind, word = self.tokens.pop() if self.tokens else (None, "")
        if kind == "number":
            return _finite(float(word.replace("d", "e")))
        if kind == "fraction":  # 1/2in is half an inch
            above, below = word.split("/")
            return float(above) / float(below)
        if kind == "gauge":
            return awg_radius_m(int(word[1:]) or 2 - len(word))
        if kind == "name":
            return self._named(word)
        if word == "(" and len(inside := self._bracketed()) == 1:
            return inside[0]
        raise self._unreadable()

    def _named(self, name: str) -> float:
        if self._take("("):
            if name not in _FUNCTIONS:
                raise InputError(f"'{name}' is not a function. Use one of {', '.join(_FUNCTIONS)}.")
            return _finite(_FUNCTIONS[name](*self._bracketed()))
        value = self.symbols.get(name, _CONSTANTS.get(name))
        if value is None:
            raise InputError(f"'{name}' is not a number or a known symbol. Define it on an SY card above this line.")
        return value

    def _bracketed(self) -> list[float]:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise InputError(f"an expression has brackets over {MAX_DEPTH} deep. Split it among several SY cards.")
        values = [self._sum()]
        while self._take(","):
            values.append(self._sum())
        if not self._take(")"):
            raise self._unreadable()
        self.depth -= 1
        return values
