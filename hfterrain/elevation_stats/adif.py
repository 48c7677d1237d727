"""Reading where and on which band each contact in an ADIF log was made.

Loggers get fields' lengths wrong, above all by counting characters for bytes. The few fields that matter here hold
plain ASCII with no `<`, so each is read up to the next tag, whatever its stated length and the file's encoding.
"""

import codecs
import functools
import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from hfterrain.core.bands import BAND_MHZ, nearest_band
from hfterrain.core.errors import InputError
from hfterrain.core.locations import Location, parse_location
from hfterrain.core.reading.textfiles import decode_text

MAX_LOG_BYTES = 1_000_000_000

_REMARKS = frozenset((b"comment", b"notes", b"qslmsg", b"qslmsg_rcvd"))
_TAG = re.compile(
    rb"<(eor|eoh|band|freq|gridsquare|lat|lon|ant_path|prop_mode|comment|notes|qslmsg|qslmsg_rcvd)"
    rb"(?::\s*(\d{1,9})(?::\w*)?\s*)?>([^<]*)"
)
_TAG_FOLLOWS = re.compile(rb"\s*<\w+[:>]")
_COORDINATE = re.compile(rb"\s*(?:([nsew])\s*(\d{1,3})\s+(\d{1,2}(?:[.,]\d*)?)|([-+]?\d{1,3}[.,]\d+))")
_LOCATOR = re.compile(rb"\s*([a-r]{2}\d\d(?:[a-x]{2})?)(?![a-z])")
# Loggers write these when they know no locator. RR73 is a sign-off in FT8.
_NOT_LOCATORS = (b"aa00", b"aa00aa", b"jj00aa", b"rr73")
_NOT_BY_SKY_WAVE = frozenset((b"sat", b"eme", b"rpt", b"internet", b"ech", b"irl", b"gwave", b"los"))


class Contact(NamedTuple):
    """All that matters of a contact."""

    band: str
    place: Location
    long_path: bool


@dataclass(frozen=True, eq=False)
class Log:
    """`contacts` counts the records that could be used. The others had no band from 160 m to 6 m, or no place."""

    name: str
    contacts: Counter[Contact]
    off_band: int
    unplaced: int

    @property
    def records(self) -> int:
        return self.contacts.total() + self.off_band + self.unplaced


def read_log(path: Path) -> Log:
    """Read an .adi file. One that is no log raises InputError."""
    try:
        if path.stat().st_size > MAX_LOG_BYTES:
            raise InputError(
                f"{path.name} is over the limit of {MAX_LOG_BYTES // 10**6:,} MB for a log. Export part of it."
            )
        return parse_log(path.read_bytes(), path.name)
    except OSError as error:
        raise InputError(f"Cannot read the log {path}: {error.strerror}. Check the name and the folder.") from None


def parse_log(data: bytes, name: str) -> Log:
    """The contacts in a log's bytes. `name` is for messages."""
    text = _narrowed(data).lower()
    records: Counter[tuple[bytes, ...]] = Counter()
    fields: dict[bytes, bytes] = {}
    remark_end = 0
    for tag in _TAG.finditer(text):
        key = tag[1]
        if tag.start() < remark_end:
            continue
        if key in _REMARKS:
            # A remark may quote a tag. Its length is believed only if another tag starts just where it ends.
            end = tag.start(3) + int(tag[2] or 0)
            if (
                end > tag.end()
                and _TAG_FOLLOWS.match(text, end)
                and not text[tag.start(3) : end].rstrip().endswith(b"<eor>")
            ):
                remark_end = end
        elif key in (b"eor", b"eoh"):
            if key == b"eor":
                records[_essence(fields)] += 1
            fields = {}
        else:
            fields[key] = tag[3]
    if fields:  # the last record of a file that was cut short
        records[_essence(fields)] += 1
    if not records:
        decode_text(data[:4096].replace(b"\0", b""), name)  # it names the kind of a file that is not text
        kind = "an ADX log" if b"<adx" in text[:4096] else "a Cabrillo log" if b"start-of-log" in text[:4096] else None
        raise InputError(
            f"{name} {f'is {kind}' if kind else 'holds no contacts'}. Export the log as ADIF, in an .adi file."
        )
    return _tallied(name, records)


def _narrowed(data: bytes) -> bytes:
    """UTF-16, as Notepad's "Unicode" saves it, becomes bytes in which ASCII is itself."""
    start = data[:4096]
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace").encode("ascii", "replace")
    if start.count(b"\0") > len(start) // 3:
        encoding = "utf-16-le" if start[1::2].count(b"\0") > start[::2].count(b"\0") else "utf-16-be"
        return data.decode(encoding, "replace").encode("ascii", "replace")
    return data.replace(b"\xc2\xa0", b" ").replace(b"\xa0", b" ")


def _essence(fields: dict[bytes, bytes]) -> tuple[bytes, ...]:
    keys = (b"band", b"freq", b"gridsquare", b"lat", b"lon", b"ant_path", b"prop_mode")
    return tuple([fields.get(key, b"") for key in keys])


def _tallied(name: str, records: Counter[tuple[bytes, ...]]) -> Log:
    contacts: Counter[Contact] = Counter()
    off_band = unplaced = 0
    for (band_text, freq, locator, latitude, longitude, path, mode), count in records.items():
        band = _band(band_text, b"" if band_text.strip() in _BAND_NAMES else freq)
        if band is None or mode.strip() in _NOT_BY_SKY_WAVE:
            off_band += count
        elif place := _locator(locator) or _coordinates(latitude, longitude):
            contacts[Contact(band, place, path.strip() == b"l")] += count
        else:
            unplaced += count
    return Log(name, contacts, off_band, unplaced)


_BAND_NAMES = frozenset(name.encode() for name in BAND_MHZ)


@functools.lru_cache(4096)
def _band(band: bytes, freq: bytes) -> str | None:
    if named := re.match(rb"\s*([\d.]+)\s*(c?m|mm)?", band):
        name = "80m" if named[1] == b"75" else named[1].decode() + (named[2] or b"m").decode()
        if name in BAND_MHZ or named[2]:
            return name if name in BAND_MHZ else None
    if not (number := re.match(rb"\s*(\d+(?:[.,]\d+)?)", freq)):
        return None
    freq_mhz = float(number[1].replace(b",", b"."))
    freq_mhz /= 1000 if freq_mhz > 1700 else 1  # some loggers write kHz
    name = nearest_band(max(freq_mhz, 0.1))
    return name if abs(freq_mhz / BAND_MHZ[name] - 1) < 0.12 else None


@functools.lru_cache(200_000)
def _locator(text: bytes) -> Location | None:
    found = _LOCATOR.match(text)
    return parse_location(found[1].decode()) if found and found[1] not in _NOT_LOCATORS else None


def _coordinates(latitude: bytes, longitude: bytes) -> Location | None:
    degrees = []
    for text in (latitude, longitude):
        if not (found := _COORDINATE.match(text.replace(b",", b"."))):
            return None
        side, whole, minutes, decimal = found.groups()
        degrees.append(float(decimal) if decimal else (int(whole) + float(minutes) / 60) * (-1 if side in b"sw" else 1))
    is_on_earth = abs(degrees[0]) <= 90 and abs(degrees[1]) <= 180
    return Location(round(degrees[0], 1), round(degrees[1], 1)) if is_on_earth and any(degrees) else None
