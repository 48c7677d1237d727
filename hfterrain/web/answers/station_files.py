"""Opening and saving the station file on the page. It is the same file that the commands read."""

import base64
import binascii
import json
from dataclasses import replace
from pathlib import Path
from typing import Any

from hfterrain.core.errors import InputError
from hfterrain.core.reading.textfiles import decode_text
from hfterrain.station.homes import NOT_ON_SHELF, Shelf
from hfterrain.station.model import Station
from hfterrain.station.reading import flat_settings, parse_station, parse_toml
from hfterrain.station.writing import station_document, station_text
from hfterrain.web.desk import Desk
from hfterrain.web.form import Form
from hfterrain.web.spelling import SEARCH_KEYS, form_fields, whole_station


def opened_fields(form: Form) -> dict[str, Any]:
    """The form's fields for a station file, which comes in base 64. No file that it names is looked for on the disk."""
    name = form.text("name") or "The station file"
    try:
        text = decode_text(base64.b64decode(form.text("content")), name)
    except (binascii.Error, UnicodeError):
        raise InputError(f"{name} did not arrive whole. Open it again.") from None
    try:
        document = station_document(parse_station(text, name, Shelf(), Station))
    except InputError as error:
        if NOT_ON_SHELF not in str(error):
            raise
        document = json.loads(json.dumps(parse_toml(text, name), default=str))  # the page asks for those files next
    return form_fields(flat_settings(document, Station))


def saved_text(form: Form, desk: Desk) -> str:
    """The station file for the form. It names uploaded files as if they lay beside it."""
    station = whole_station(form, desk, *SEARCH_KEYS, "azimuths", engine=form.text("engine") or None)
    if not (station.place or station.profiles):
        raise InputError("A station file needs a location. Type where the tower is.")
    rasters = [each for name in station.dem for each in _on_disk(name, desk)]
    profiles = "." if station.profiles and desk.uploads.is_key(station.profiles) else station.profiles
    assert isinstance(station.home, Shelf)
    home = Shelf({name: Path(name) for name in rasters} | dict(station.home.paths))
    return station_text(replace(station, dem=tuple(rasters), profiles=profiles, home=home))


def _on_disk(name: str, desk: Desk) -> list[str]:
    """What the user calls the files behind one of the page's names for a raster."""
    if name in desk.launch.files:
        return [desk.launch.files[name].as_posix()]
    return [file.name for file in desk.uploads.find(name).files] if desk.uploads.is_key(name) else [name]
