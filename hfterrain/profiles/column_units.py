"""Which units a profile file is in, from its header, the text around it, and its own coordinates."""

import difflib
import re
from collections.abc import Sequence

from hfterrain.core.errors import InputError
from hfterrain.core.reading.headings import header_names, unit_of, words_of
from hfterrain.core.reading.tables import Line, Table
from hfterrain.profiles.columns import HEADER_CURE, ROLE_WORDS, Columns
from hfterrain.profiles.tracks import measured_unit

_LENGTHS = ("distance", "height")
_UNIT_LEADS = ("in", "unit", "units")
_UNKNOWN_UNITS = re.compile(r"\b(yds?|yards?|nmi?|dm|deg|degrees?|db[id]?)\b")
_OF_THE_ANTENNA = re.compile(r"\b(antennas?|mast|tower (height|is))\b|[:=] *\d", re.IGNORECASE)
_LINE_OF_FEET_OR_METRES = "Make the first line just 'meters' or 'feet'."


def find_units(table: Table, columns: Columns) -> tuple[dict[str, str], list[str]]:
    """Find the units of the distance and the height.

    Returns:
        The unit of each role, or none if the file gives no sign of them; and notes on whatever was assumed.

    Raises:
        InputError: If the file gives units that conflict or are unclear.
    """
    texts = [line for line in (*table.above, *table.below) if line != columns.header]
    declared = _declared_unit(table, texts)
    if "distance" not in columns.index:
        if unit := _column_unit(table, columns, "height", texts) or declared:
            return {"height": unit}, []
        mentioned, notes = _mentioned_unit(table, texts)
        return {"height": mentioned or "m"}, notes or [_assumed_height_unit(table, "m")]
    units = {role: unit for role in _LENGTHS if (unit := _column_unit(table, columns, role, texts))}
    if declared and declared not in units.values() and (len(units) == 2 or {"m", "ft"} & set(units.values())):
        raise InputError(f"{table.name} says that it is in {declared}, but marks its columns otherwise. Delete one.")
    if declared or len(units) == 2:
        return {role: units.get(role) or str(declared) for role in _LENGTHS}, []
    if "distance" not in units and (measured := measured_unit(table, columns)):
        if "height" in units:
            return units | {"distance": measured}, []
        mentioned, notes = _mentioned_unit(table, texts)
        unit = mentioned or ("m" if measured in ("m", "km") else "ft")
        return {"distance": measured, "height": unit}, notes or [_assumed_height_unit(table, unit)]
    if not units:
        mentioned, notes = _mentioned_unit(table, texts)
        return (dict.fromkeys(_LENGTHS, mentioned) if mentioned else {}), notes
    ((role, unit),) = units.items()
    if unit not in ("m", "ft"):
        raise InputError(f"{table.name} gives a unit only for the {role}. {HEADER_CURE}")
    note = f"{table.name} gives a unit only for the {role}, so both columns are read in {unit}."
    return dict.fromkeys(_LENGTHS, unit), [note]


def _assumed_height_unit(table: Table, unit: str) -> str:
    word, other = ("metres", "height_ft") if unit == "m" else ("feet", "height_m")
    return (
        f"{table.name} is measured by its coordinates, but gives no unit of height, so {word} are assumed. "
        f"If that is wrong, name the column {other}."
    )


def _column_unit(table: Table, columns: Columns, role: str, texts: Sequence[Line]) -> str | None:
    """The unit in the column's name, in a row of units, in words such as `heights in feet`, or after its numbers."""
    name = words_of(columns.name(role))
    if columns.header and (unknown := _UNKNOWN_UNITS.search(" ".join(name))):
        raise table.error(columns.header, f"gives the {role} in {unknown[0]}. Use m, km, ft or mi.")
    found = _units_among(name)
    phrase = rf"\b(?:{ROLE_WORDS[role]})(?: (?:are|is|in|units?|above|sea|level|from|the|tower))* (\w+)"
    lengths = [each for each in _LENGTHS if each in columns.index]
    for line in texts:
        names = header_names(table, line)
        if len(names) > max(columns.index[each] for each in lengths):
            marked = {each: _marked_units(names[columns.index[each]]) for each in lengths}
            found |= marked[role] if all(marked.values()) else set()
        if not _OF_THE_ANTENNA.search(line.text):
            found |= _units_among(re.findall(phrase, " ".join(words_of(line.text))))
    cells = [row.cell(columns.index[role]) for row in table.rows]
    marks = {cell.unit for cell in cells if cell.value != 0}
    if len(found) > 1 or (found and len(marks) == 1 and marks - found - {""}):
        raise InputError(
            f"{table.name} gives the {role} in both {' and '.join(sorted((found | marks) - {''}))}. Keep one unit."
        )
    return min(found or marks, default="") or None


def _units_among(words: Sequence[str]) -> set[str]:
    return {unit for word in words if (unit := unit_of(word))}


def _marked_units(name: str) -> set[str]:
    """A unit that stands alone or in brackets, which shows even in a header in another language."""
    return _units_among([name.lower(), *re.findall(r"[(\[_/]\s*([^\W\d_]+)", name.lower())])


def _declared_unit(table: Table, texts: Sequence[Line]) -> str | None:
    """The unit on a line of its own, as HFTA writes it."""
    found: dict[str, Line] = {}
    for line in texts:
        before_comment = re.split(r"(?<=\w)\s*(?:#|//|!)", line.text)[0]
        words = [word for word in words_of(before_comment) if word not in _UNIT_LEADS]
        if len(words) == 1 and (unit := unit_of(words[0])):
            found[unit] = line
        elif len(words) == 1 and words[0][0] in "my" and _is_nearly_a_unit(words[0]):
            raise table.error(line, f"is not a unit that a profile can have. {_LINE_OF_FEET_OR_METRES}")
    for unit, line in found.items():
        if len(found) > 1:
            raise table.error(line, f"is one of {len(found)} lines that give different units. Keep only one.")
        if unit not in ("m", "ft"):
            raise table.error(line, f"cannot be the unit of both the distance and the height. {HEADER_CURE}")
    return next(iter(found), None)


def _is_nearly_a_unit(word: str) -> bool:
    return bool(difflib.get_close_matches(word, ("meters", "metres", "yards"), cutoff=0.8))


def _mentioned_unit(table: Table, texts: Sequence[Line]) -> tuple[str | None, list[str]]:
    """The unit in a title. `20 meters` may be a band or a tower, and so settles nothing."""
    found: dict[str, Line] = {}
    doubtful: Line | None = None
    for line in texts:
        words = words_of(line.text)
        for before, word in zip(["", *words], words, strict=False):
            unit = unit_of(word)
            stray_letter = word == "m" and before not in _UNIT_LEADS and not _marked_units(line.text)
            if unit not in ("m", "ft") or stray_letter:
                continue
            if not (before[:1].isdigit() or _OF_THE_ANTENNA.search(line.text)):
                found[unit] = line
            elif unit == "m":
                doubtful = line
    if len(found) > 1:
        raise table.error(found["m"], f"and the text near it name both metres and feet. {_LINE_OF_FEET_OR_METRES}")
    if doubtful and not found:
        raise table.error(doubtful, f"may or may not mean that the profile is in metres. {_LINE_OF_FEET_OR_METRES}")
    for unit, line in found.items():
        word = "metres" if unit == "m" else "feet"
        return unit, [f"{table.name} is read in {word}, as its line {line.number} suggests."]
    return None, []
