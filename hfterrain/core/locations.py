"""Places on Earth, as people type them."""

import math
import re
from dataclasses import dataclass, field
from typing import NamedTuple

from hfterrain.core.errors import InputError
from hfterrain.core.reading.places import METRES_PER_DEGREE, read_position
from hfterrain.core.reading.textfiles import plain_text

_LONGEST_LINK = 4000
_FORMS = (
    "Write latitude,longitude, such as 42.36,-71.06 or 42°21'36\"N 71°03'36\"W, a locator such as FN42li, "
    "a map's link, UTM or a plus code."
)


@dataclass(frozen=True)
class Location:
    """A point on WGS 84. `uncertainty_m` is how far the true place may be, given how coarsely it was written."""

    latitude_deg: float
    longitude_deg: float
    name: str = field(default="", compare=False)
    uncertainty_m: float = field(default=0.0, compare=False)

    def __post_init__(self) -> None:
        if abs(self.latitude_deg) <= 90 and abs(self.longitude_deg) <= 180:
            return
        cure = "Latitude runs from -90 to 90, and longitude from -180 to 180."
        if abs(self.longitude_deg) <= 90 and abs(self.latitude_deg) <= 180:
            cure = f"Latitude comes first: did you mean {Location(self.longitude_deg, self.latitude_deg)}?"
        elif abs(self.latitude_deg) <= 90 and 180 < self.longitude_deg <= 360:
            cure = f"West is negative: did you mean {Location(self.latitude_deg, self.longitude_deg - 360)}?"
        raise InputError(f"{self.coordinates} is not on Earth. {cure}")

    @property
    def coordinates(self) -> str:
        degrees = (self.latitude_deg, self.longitude_deg)
        return ",".join(f"{each:z.6f}".rstrip("0").rstrip(".") for each in degrees)

    def __str__(self) -> str:
        return self.name or self.coordinates


class NotALocationError(InputError):
    """The text has the form of no location, as against a location with a wrong value in it."""


def parse_location(text: str) -> Location:
    """Read a place as it was typed or pasted.

    Args:
        text: Degrees, with or without minutes and seconds; a Maidenhead locator; a map's link; UTM; a plus code; or
            an APRS position.

    Raises:
        NotALocationError: If the text has none of these forms.
        InputError: If it has one, but is wrong or can be read in two ways.
    """
    typed = " ".join(plain_text(text).split())
    if re.fullmatch(r"[A-Za-z]{2}[0-9]{2}([A-Za-z]{2}([0-9]{2}([A-Za-z]{2})?)?)?", typed.replace(" ", "")):
        return _locator_centre(typed.replace(" ", ""))
    if len(typed) < _LONGEST_LINK and (position := read_position(typed)):
        return Location(position.latitude_deg, position.longitude_deg, uncertainty_m=position.uncertainty_m)
    readings = []
    if len(typed) < 100:
        readings = _readings(_standard_marks(typed)) or _readings_with_one_letter(typed)
    if not readings:
        raise NotALocationError(f"'{typed}' is not a location. {_FORMS}")
    if len(readings) > 1:
        raise InputError(f"'{typed}' can be read in more than one way. {_FORMS}")
    return _location(typed, *readings[0])


def _locator_centre(locator: str) -> Location:
    name = locator[:4].upper() + locator[4:].lower()
    latitude_deg, longitude_deg, cell_deg = -90.0, -180.0, 180.0
    for start, divisions in zip(range(0, len(name), 2), (18, 10, 24, 10, 24), strict=False):
        east, north = (int(each, 36) - (0 if each.isdigit() else 10) for each in name[start : start + 2])
        if max(east, north) >= divisions:
            raise InputError(f"'{locator}' is not a locator. Its first letters run from A to R, and later ones to X.")
        cell_deg /= divisions
        latitude_deg += north * cell_deg
        longitude_deg += 2 * east * cell_deg
    latitude_deg += cell_deg / 2
    to_corner_deg = math.hypot(cell_deg / 2, cell_deg * math.cos(math.radians(latitude_deg)))
    return Location(latitude_deg, longitude_deg + cell_deg, name, to_corner_deg * METRES_PER_DEGREE)


class _Angle(NamedTuple):
    """One coordinate as typed. `side` is N, S, E, W or empty."""

    sign: str
    parts: tuple[float, ...]
    side: str


_REWRITES = (
    (r"^GEO:|^@|[()\[\]]", ""),
    ("[–—‐‑]", "-"),
    ("[′’‘´`]", "'"),
    ("''|[″”“]", '"'),
    ("[º˚]|DEG(REES)?", "°"),
    (r"(?<=[0-9])D ?([0-9]+)M ?([0-9.]+)S(?= ?[NSEW]| ?,| -?[0-9]|$)", "°\\1'\\2\""),
    (r"(?<=[0-9])D(?= ?[0-9NSEW])", "°"),
    (r"(?<=[0-9])M(?= ?[NSEW,]|$)", "'"),
    (r"(?<![A-Z])(N(?=ORTH)|S(?=OUTH)|E(?=AST)|W(?=EST))[A-Z]+", r"\1"),
    (r"^LAT(ITUDE)? ?[:=]?(.*?)[ ,;&]*(LONGITUDE|LONG?|LNG) ?[:=]?(.*)", r"\2;\4"),
    (r"^(LONGITUDE|LONG?|LNG) ?[:=]?(.*?)[ ,;&]*LAT(ITUDE)? ?[:=]?(.*)", r"\4;\2"),
)


def _standard_marks(typed: str) -> str:
    text = typed.upper()
    if text[:1] in "\"'" and text[:1] == text[-1:]:  # cmd.exe passes single quotes on
        text = text[1:-1]
    for pattern, replacement in _REWRITES:
        text = re.sub(pattern, replacement, text)
    return text.strip()


def _readings(text: str) -> list[tuple[_Angle, _Angle]]:
    """Every way to cut the text into two coordinates that are written alike."""
    cuts = re.finditer(r" ?[,;/] ?| |(?<=[NSEW])|(?=[NSEW])|(?<=[°'\"])(?=[-+])", text)
    halves = [(text[: cut.start()], text[cut.end() :]) for cut in cuts]
    for decimal_mark in (r"\.", ","):
        readings = []
        for first_text, second_text in halves:
            first, second = _angle(first_text, decimal_mark), _angle(second_text, decimal_mark)
            if first and second and bool(first.side) == bool(second.side):
                marked = first.side or ("°" in first_text and "°" in second_text)
                alike = len(first.parts) == len(second.parts) and ("," in first_text) == ("," in second_text)
                if marked or alike:
                    readings.append((first, second))
        if readings:
            return list(dict.fromkeys(readings))
    return []


def _readings_with_one_letter(typed: str) -> list[tuple[_Angle, _Angle]]:
    """Decimal degrees of which only one has its side. A longitude with no side or sign has too often lost its W."""
    number = r"[0-9]+\.[0-9]+"
    text = _standard_marks(typed).replace("°", "")
    if match := re.fullmatch(rf"([-+]?)({number})[ ,;/]+({number}) ?([EW])", text):
        return [(_Angle(match[1], (float(match[2]),), ""), _Angle("", (float(match[3]),), match[4]))]
    if match := re.fullmatch(rf"({number}) ?([NS])[ ,;/]+([-+]?)({number})", text):
        if not match[3]:
            raise InputError(f"'{typed}' has a letter on its latitude only. Add E or W to the longitude.")
        return [(_Angle("", (float(match[1]),), match[2]), _Angle(match[3], (float(match[4]),), ""))]
    return []


def _angle(text: str, decimal_mark: str) -> _Angle | None:
    number = rf"([0-9]+(?:{decimal_mark}[0-9]+|\.)?|\.[0-9]+)"
    # Windows shells drop the quote marks, and some people put a dash or colon between the parts.
    seconds = rf"(?: ?' ?|[ :-]){number} ?\"?"
    minutes = rf"(?: ?° ?|[ :-]){number}(?:{seconds}| ?')?"
    match = re.fullmatch(rf"([NSEW]?) ?([-+]?) ?{number}(?:{minutes}| ?°)? ?([NSEW]?)", text.strip())
    if not match or (match[1] and match[6]):
        return None
    parts = [part for part in match.group(3, 4, 5) if part]
    if not all(part.isdigit() for part in parts[:-1]):
        return None
    return _Angle(match[2], tuple(float(part.replace(",", ".")) for part in parts), match[1] or match[6])


def _location(typed: str, latitude: _Angle, longitude: _Angle) -> Location:
    if latitude.side in ("E", "W"):
        latitude, longitude = longitude, latitude
    if latitude.side in ("E", "W") or longitude.side in ("N", "S"):
        raise InputError(f"'{typed}' needs one of N and S, and one of E and W.")
    return Location(_degrees(typed, latitude), _degrees(typed, longitude))


def _degrees(typed: str, angle: _Angle) -> float:
    if any(part >= 60 for part in angle.parts[1:]):
        raise InputError(f"'{typed}' has minutes or seconds of 60 or more. Write decimal degrees as 42.36,-71.06.")
    if (angle.sign, angle.side) in (("-", "N"), ("-", "E"), ("+", "S"), ("+", "W")):
        raise InputError(f"'{typed}' has a sign that contradicts its {angle.side}. Use the sign or the letter alone.")
    size = sum(part / 60**place for place, part in enumerate(angle.parts))
    return -size if angle.sign == "-" or angle.side in ("S", "W") else size
