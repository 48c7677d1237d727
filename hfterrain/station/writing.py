"""Writing a station file for people to edit."""

import os
import re
from pathlib import Path
from typing import Any

import tomlkit

from hfterrain.core.errors import InputError
from hfterrain.core.reading.textfiles import read_text
from hfterrain.core.saving import save
from hfterrain.station.kinds import said, settings_of
from hfterrain.station.reading import FORMAT_VERSION

_LISTS_OF_TABLES = ("corrections", "plans")
_MOST_STEPS_UP = 2


def station_document(station: Any) -> dict[str, Any]:
    """What the station says, in the tables of the file."""
    values = said(station)
    if station.place:
        values = {"location": station.location or station.place.coordinates} | values
    document: dict[str, Any] = {"format_version": FORMAT_VERSION}
    for key, value in values.items():
        table = settings_of(station)[key].metadata["table"]
        (document.setdefault(table, {}) if table else document)[key] = value
    return document


def station_text(station: Any) -> str:
    """The text of the station's file."""
    tables = {field.metadata["table"] for field in settings_of(station).values()}
    document = tomlkit.document()
    document.add(
        tomlkit.comment("A station for hfterrain. Paths are relative to this file. The first plan is today's.")
    )
    for key, value in station_document(station).items():
        if key in _LISTS_OF_TABLES:
            document[key] = [{name: _inline(each) for name, each in table.items()} for table in value]
        else:
            document[key] = value if key in tables else _inline(value)
    # The reader takes a backslash before a closing quote for the end of a Windows folder, so quotes go by number.
    return re.sub(r"\\.", lambda escape: r"\u0022" if escape[0] == r"\"" else escape[0], tomlkit.dumps(document))


def _inline(value: Any) -> Any:
    if isinstance(value, dict):
        table = tomlkit.inline_table()
        table.update(value)
        return table
    if isinstance(value, list):
        array = tomlkit.array()
        array.extend(map(_inline, value))
        return array.multiline(len(array.as_string()) > 90)
    return value


def save_station(station: Any, path: Path) -> Path:
    """Write the file. People type remarks into theirs, so one that is replaced is kept under a name ending in .bak."""
    if not (station.place or station.profiles):
        raise InputError("A station file needs a location. Give one, such as 42.36,-71.06.")
    text = station_text(station)
    if path.is_file() and (old := read_text(path)).strip() and old != text:
        if "format_version" not in old or old.lstrip().startswith("{"):
            raise InputError(f"{path} is not a station file, and is left as it is. Choose another name.")
        names = (path.with_name(f"{path.name}{f'.{number}' if number else ''}.bak") for number in range(10_000))
        save(next(name for name in names if not name.exists()), path.read_bytes())
    return save(path, text)


def relative_name(path: Path, folder: Path) -> str:
    """A path as seen from a folder, with forward slashes. One that is far off, or on another drive, is given whole."""
    whole = path.parent.resolve() / path.name
    try:
        relative = Path(os.path.relpath(whole, folder.resolve()))
    except ValueError:
        return whole.as_posix()
    return (whole if relative.parts.count("..") > _MOST_STEPS_UP else relative).as_posix()
