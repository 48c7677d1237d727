"""The lines of a NEC deck as cards: comments dropped, fields split, symbols evaluated."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from hfterrain.antennas.files.nec.expressions import NAME, UNITS, evaluate
from hfterrain.core.errors import InputError
from hfterrain.core.units import NUMBER

MAX_CARDS = 30_000
MAX_CARD_LENGTH = 2000
MAX_DECK_LENGTH = 2_000_000

_COMMENT = re.compile(r"""['!‘’`;]|//|^[#*%]|(?<!\S)(?:["“”]|#(?![0-9]))""")
_PLAIN_NUMBER = re.compile(NUMBER)
_ASSIGNMENT = re.compile(rf"\s*({NAME})\s*=(.*)", re.DOTALL)
_SURELY_A_CARD = re.compile(rf"sy\s+{NAME}\s*=|[a-z]{{2}}[\s,]*[0-9]+([\s,]+[-+.0-9#(][^\s,]*){{3}}", re.IGNORECASE)


@contextmanager
def at_line(file_name: str, line: int) -> Iterator[None]:
    """Put the place before the message of any refusal."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{file_name}, line {line}: {error}") from None


@dataclass(frozen=True)
class Card:
    """Fields count from 0, and a missing one is zero.

    They are evaluated only when asked for, since NEC lets a remark follow the last field that it reads. `symbols` is
    the deck's one table, so a card must be read before the next is taken.
    """

    name: str
    line: int
    fields: tuple[str, ...]
    symbols: dict[str, float] = field(compare=False)

    def text(self, index: int) -> str:
        return self.fields[index] if index < len(self.fields) else ""

    def number(self, index: int) -> float:
        return evaluate(self.text(index) or "0", self.symbols)

    def numbers(self, first: int, count: int) -> list[float]:
        return [self.number(index) for index in range(first, first + count)]

    def integer(self, index: int) -> int:
        """An expression is rounded, but a typed fraction means that the fields have slipped."""
        value = self.number(index)
        if value != round(value) and _PLAIN_NUMBER.fullmatch(self.text(index)):
            raise InputError(
                f"field {index + 1} of {self.name} must be a whole number, not {self.text(index)}. "
                "Check for a missing field before it."
            )
        if abs(value) > 1e15:
            raise InputError(f"field {index + 1} of {self.name} is too large a number. Check it.")
        return round(value)

    def is_set(self, index: int) -> bool:
        """Whether a field that may as well be a remark holds a value other than zero."""
        try:
            return self.number(index) != 0
        except InputError:
            return False


def read_cards(lines: Sequence[str], file_name: str) -> Iterator[Card]:
    """Every card but comments and SY, in order."""
    symbols: dict[str, float] = {}
    for line, text in _card_lines(lines, file_name):
        name, rest = text[:2].upper(), text[2:]
        with at_line(file_name, line):
            if len(text) > MAX_CARD_LENGTH:
                raise InputError(f"the line is over {MAX_CARD_LENGTH:,} characters long. Put each card on its own.")
            if rest[:1].isalpha() and not (name == "SY" and "=" in rest) and text.upper() != "END":
                raise InputError(f"'{text[:30]}' is not a NEC card. Start the line with CM if it is a comment.")
            if name == "SY":
                _define(rest, symbols)
                continue
            fields = _fields(rest, 2 if name[0] == "G" and name not in ("GN", "GD") else 4, symbols)
        yield Card(name, line, fields, symbols)


def _card_lines(lines: Sequence[str], file_name: str) -> list[tuple[int, str]]:
    """A comment that was wrapped, or a title with no CM, is told from a card by its standing before CE."""
    header_end = next((index for index, line in enumerate(lines) if line[:2].upper() == "CE"), 0)
    found: list[tuple[int, str]] = []
    in_geometry, length = False, 0
    for index, line in enumerate(lines):
        text = _COMMENT.split(line, maxsplit=1)[0].replace("−", "-").replace("–", "-").strip().rstrip(", \t")
        if not text or text[:2].upper() in ("CM", "CE"):
            continue
        if index < header_end and not in_geometry and not _SURELY_A_CARD.match(text[:MAX_CARD_LENGTH]):
            continue
        in_geometry |= text[:2].upper() in ("GW", "GA", "GH")
        found.append((index + 1, text))
        length += len(text)
        if len(found) > MAX_CARDS or length > MAX_DECK_LENGTH:
            raise InputError(f"{file_name} is too long for a NEC deck that can be solved. Check that it is one.")
        if text[:2].upper() == "EN":
            break
    return found


def _define(text: str, symbols: dict[str, float]) -> None:
    for part in filter(str.strip, _split_outside_brackets(text, ",")):
        match = _ASSIGNMENT.fullmatch(part)
        if not match:
            raise InputError(f"'{part.strip()}' defines no symbol. Write SY name=value, with a decimal point.")
        symbols[match[1].lower()] = evaluate(match[2].strip(), symbols)


def _split_outside_brackets(text: str, separator: str) -> list[str]:
    parts: list[str] = []
    depth = 0
    for part in text.split(separator):
        if depth > 0:
            parts[-1] += separator + part
        else:
            parts.append(part)
        depth += part.count("(") - part.count(")")
    return parts


def _fields(text: str, integers: int, symbols: dict[str, float]) -> tuple[str, ...]:
    """Commas, tabs and spaces all separate, but for spaces within an expression, as in `a + b` and `68 ft`."""
    _refuse_decimal_commas(text)
    fields: list[str] = []
    for between_commas in _split_outside_brackets(text.strip().removeprefix(","), ","):
        if not between_commas.strip():
            fields.append("")
        for between_tabs in _split_outside_brackets(between_commas.strip(), "\t"):
            for index, word in enumerate(filter(None, _split_outside_brackets(" ".join(between_tabs.split()), " "))):
                is_unit = word.lower().split("/")[0] in UNITS.keys() - symbols.keys() and len(fields) > integers
                if index and (is_unit or word in "+-" or word[0] in "*/^" or fields[-1][-1] in "+-*/^"):
                    fields[-1] += " " + word
                else:
                    fields.append(word)
    return tuple(fields)


def _refuse_decimal_commas(text: str) -> None:
    words = text.split()
    suspects = [word for word in words if re.fullmatch(r"[-+]?[0-9]*,[0-9]+([eE][-+]?[0-9]+)?", word)]
    if suspects and "." not in text and sum("," not in word for word in words) >= 2:
        raise InputError(
            f"'{suspects[0]}' may be two fields or one number. Use a decimal point, and spaces between fields."
        )
