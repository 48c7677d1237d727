"""Places written as something other than plain degrees: map links, UTM, plus codes, and APRS positions."""

import re
from typing import NamedTuple
from urllib.parse import unquote_plus

from hfterrain.core.errors import InputError

METRES_PER_DEGREE = 111_195.0
_COPY_THE_NUMBERS = "Right-click the place on the map, and copy its latitude and longitude."

_LINK = re.compile(r"geo:|https?://|[\w-]+(\.[\w-]+)*\.[a-z]{2,}/", re.IGNORECASE)
_LAT, _LON = (rf"(?P<{name}>[-+]?[0-9]{{1,3}}(?:\.[0-9]+)?)(?![0-9.°])" for name in ("lat", "lon"))
_PAIR = rf"{_LAT} ?, ?{_LON}"
# The sites that each form holds for, and the form. A marker comes before the middle of the view.
_LINK_FORMS = (
    ("", rf"^.*!3d{_LAT}!4d{_LON}"),
    ("yandex|2gis", rf"[?&](?:pt|whatshere\[point\])={_LON},{_LAT}"),
    ("yandex|2gis", rf"[?&](?:ll|m)={_LON},{_LAT}"),
    (r"mapy\.", rf"[?&]id={_LON},{_LAT}"),
    (r"mapy\.", rf"[?&]x={_LON}&y={_LAT}"),
    ("", rf"[?&]mlat={_LAT}&mlon={_LON}"),
    ("", rf"[?&]mlon={_LON}&mlat={_LAT}"),
    (r"^geo:|google|apple|openstreetmap|osm\.", rf"[?&](?:q|query|coordinate|destination|daddr)=(?:loc:)? ?{_PAIR}"),
    ("google", rf"/(?:place|search)/{_PAIR}"),
    ("bing", rf"[?&]sp=point\.{_LAT}_{_LON}"),
    ("^geo:", rf"^geo: ?(?!0,0\?q=){_PAIR}"),
    ("google", rf"/@{_PAIR}"),
    ("google|apple|waze|caltopo", rf"[?&#](?:ll|center)={_PAIR}"),
    ("bing", rf"[?&]cp={_LAT}~{_LON}"),
    (r"openstreetmap|osm\.|opentopomap", rf"[#&](?:map|marker)=[0-9.]+/{_LAT}/{_LON}"),
    ("", rf"[?&#!]lat(?:itude)?={_LAT}&(?:lon|lng|long|longitude)={_LON}"),
    ("", rf"[?&#!](?:lon|lng|long|longitude)={_LON}&lat(?:itude)?={_LAT}"),
)

_UTM = re.compile(
    r"(?:UTM[ :]*)?(?:ZONE ?)?(?P<zone>[0-9]{1,2}) ?(?P<band>NORTH|SOUTH|[A-Z])[ ,;:]*"
    r"(?:E[ :]*)?(?P<east>[0-9]{6,7}(?:[.,][0-9]{1,3})?) ?M? ?E?[ ,;/]+"
    r"(?:N[ :]*)?(?P<north>[0-9]{1,8}(?:[.,][0-9]{1,3})?) ?M? ?N?"
)
_BANDS = "CDEFGHJKLMNPQRSTUVWX"
_ZONES_WITH_LAND_BOTH_WAYS = range(18, 22)
"""Elsewhere the far south, where a northing of band S would fall, is open sea."""

_PLUS_DIGITS = "23456789CFGHJMPQRVWX"
_PLUS_CODE = re.compile(
    rf"(?:(?:HTTPS?://)?PLUS\.CODES/)?([{_PLUS_DIGITS}]{{2,8}})(0*)(?:\+|%2B)([{_PLUS_DIGITS}]{{0,7}})(?:[ ,].*)?"
)
_PACKED = re.compile(
    r"[!=]?([0-9]{2})([0-9]{2})([0-9]{2})?(\.[0-9]+)?[ ,]?([NS]) ?.? ?"
    r"([0-9]{3})([0-9]{2})([0-9]{2})?(\.[0-9]+)?[ ,]?([EW])\S?"
)


class Position(NamedTuple):
    """Degrees on WGS 84, and how far the true place may be from them."""

    latitude_deg: float
    longitude_deg: float
    uncertainty_m: float = 0.0


def read_position(typed: str) -> Position | None:
    """Read a plus code, a map link, UTM, or the packed degrees and minutes of APRS and NMEA. No link is opened.

    Returns:
        The position, or None if the text has none of these forms.

    Raises:
        InputError: If it has one of the forms, but does not settle a place.
    """
    text = typed.strip("'\"<>")
    if match := _PLUS_CODE.fullmatch(text.upper()):
        return _plus_code(text, *match.groups())
    if _LINK.match(text) and not re.fullmatch(r"geo:[^?;]*[°NSEW][^?;]*", text):
        return _link(text)
    if match := _UTM.fullmatch(text.upper()):
        east_m, north_m = (float(match[part].replace(",", ".")) for part in ("east", "north"))
        return _utm(text, int(match["zone"]), match["band"], east_m, north_m)
    if match := _PACKED.fullmatch(text.upper()):
        latitude_deg, step_deg = _packed_degrees(text, *match.groups()[:5])
        longitude_deg, _ = _packed_degrees(text, *match.groups()[5:])
        return Position(latitude_deg, longitude_deg, 0.7 * step_deg * METRES_PER_DEGREE)
    if re.fullmatch(r"[0-9]{1,2} ?[C-X] ?[A-Z]{2} ?[0-9]{2,5} ?[0-9]{2,5}", text.upper()):
        raise InputError(f"'{text}' is an MGRS reference. Give it as UTM, such as 32U 402807 5680795, or in degrees.")
    return None


def _link(link: str) -> Position:
    text = unquote_plus(link).lower()
    site = re.sub("^https?://", "", text).partition("/")[0]
    shown = link if len(link) < 60 else f"{link[:60]}…"
    if "/maps/dir/" in text and "destination=" not in text:
        raise InputError(f"The link {shown} is of a route, not of one place. {_COPY_THE_NUMBERS}")
    for sites, form in _LINK_FORMS:
        if re.search(sites, site) and (match := re.search(form, text)):
            return Position(float(match["lat"]), float(match["lon"]))
    raise InputError(
        f"The link {shown} does not spell out a latitude and longitude, and links are never opened. {_COPY_THE_NUMBERS}"
    )


def _utm(typed: str, zone: int, band: str, east_m: float, north_m: float) -> Position:
    """The letter is a band of latitude, but people also write N and S for the hemispheres."""
    from pyproj import Proj

    if not (1 <= zone <= 60 and 100_000 <= east_m <= 900_000 and north_m <= 10_000_000) or band in "ABIOYZ":
        raise InputError(f"'{typed}' is not UTM. Write the zone, easting and northing, such as 32U 402807 5680795.")
    north, south = (
        Position(*Proj(proj="utm", zone=zone, south=is_south, ellps="WGS84")(east_m, north_m, inverse=True)[::-1])
        for is_south in (False, True)
    )
    if band in ("N", "NORTH", "SOUTH"):
        return south if band == "SOUTH" else north
    place = north if band > "N" else south
    bottom_deg = -80 + 8 * _BANDS.index(band)
    in_band = bottom_deg - 0.1 <= place.latitude_deg <= bottom_deg + (12.1 if band == "X" else 8.1)
    if band == "S" and in_band and zone in _ZONES_WITH_LAND_BOTH_WAYS:
        raise InputError(
            f"In '{typed}', S may be the band of latitude, which gives {north[0]:.6f},{north[1]:.6f}, or the southern "
            f"hemisphere, which gives {south[0]:.6f},{south[1]:.6f}. Give the one that you mean."
        )
    if in_band or band == "S":
        return place if in_band else south
    raise InputError(f"The UTM northing of '{typed}' does not lie in band {band}. Check the letter and the numbers.")


def _plus_code(typed: str, before: str, padding: str, after: str) -> Position:
    """Open Location Code: five pairs of base-20 digits, then digits that each pick one of 5 rows and 4 columns."""
    if len(before + padding) < 8:
        raise InputError(
            f"'{typed}' is a short plus code, which needs a town to place it. Give the full code, which has eight "
            "characters before the +, or the latitude and longitude."
        )
    digits = [_PLUS_DIGITS.index(each) for each in before + after]
    malformed = len(before + padding) > 8 or len(before) % 2 or len(after) == 1 or (padding and after)
    if malformed or digits[0] > 8 or digits[1] > 17:
        raise InputError(f"'{typed}' is not a valid plus code. Copy it again.")
    latitude_deg, longitude_deg, tall_deg, wide_deg = -90.0, -180.0, 400.0, 400.0
    cells = [(20, 20, *digits[start : start + 2]) for start in range(0, min(len(digits), 10), 2)]
    for rows, columns, row, column in cells + [(5, 4, *divmod(digit, 4)) for digit in digits[10:]]:
        tall_deg, wide_deg = tall_deg / rows, wide_deg / columns
        latitude_deg, longitude_deg = latitude_deg + row * tall_deg, longitude_deg + column * wide_deg
    return Position(latitude_deg + tall_deg / 2, longitude_deg + wide_deg / 2, 0.7 * tall_deg * METRES_PER_DEGREE)


def _packed_degrees(
    typed: str, degrees: str, minutes: str, seconds: str | None, fraction: str | None, side: str
) -> tuple[float, float]:
    """The angle, and the degrees that its last digit stands for."""
    if int(minutes) >= 60 or int(seconds or 0) >= 60:
        raise InputError(f"'{typed}' has minutes or seconds of 60 or more. APRS writes 4221.60N/07103.60W.")
    last_part_deg = 1 / 3600 if seconds else 1 / 60
    size_deg = int(degrees) + int(minutes) / 60 + int(seconds or 0) / 3600 + float(fraction or 0) * last_part_deg
    return -size_deg if side in "SW" else size_deg, last_part_deg / 10 ** (len(fraction or ".") - 1)
