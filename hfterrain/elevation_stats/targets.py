"""Where a station wants to be heard: a region, stood for by some of its cities, or one place."""

import difflib
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hfterrain.core.arrays import FloatArray
from hfterrain.core.errors import InputError
from hfterrain.core.geodesy import bearing_and_distance
from hfterrain.core.locations import Location, NotALocationError, parse_location

_DX_M = 2_500e3
_DISTINCT_BEARINGS_DEG = 20.0
_ONE_BEAM_DEG = 45.0


@dataclass(frozen=True)
class Target:
    """`name` is what one types for it, and `title` is for reading. `contacts` counts a log's at each place."""

    name: str
    title: str
    places: tuple[Location, ...]
    continent: str = ""
    long_path: bool = False
    contacts: tuple[float, ...] = ()

    def __str__(self) -> str:
        return self.title


def _region(name: str, title: str, continent: str, cities: str) -> tuple[str, Target]:
    rows = (city.strip().rsplit(" ", 2) for city in cities.split(";"))
    return name, Target(
        name, title, tuple(Location(float(lat), float(lon), city) for city, lat, lon in rows), continent
    )


REGIONS = dict(
    [
        _region(
            "europe",
            "Europe",
            "EU",
            "London 51.51 -0.13; Paris 48.86 2.35; Madrid 40.42 -3.70; Rome 41.90 12.50; Berlin 52.52 13.40;"
            "Stockholm 59.33 18.07; Belgrade 44.79 20.45; Kyiv 50.45 30.52",
        ),
        _region(
            "japan", "Japan", "AS", "Sapporo 43.06 141.35; Tokyo 35.68 139.69; Osaka 34.69 135.50; Fukuoka 33.59 130.40"
        ),
        _region(
            "usa-east",
            "Eastern USA",
            "NA",
            "Boston 42.36 -71.06; Washington 38.91 -77.04; Cleveland 41.50 -81.69; Atlanta 33.75 -84.39;"
            "Miami 25.76 -80.19",
        ),
        _region(
            "usa-central",
            "Central USA",
            "NA",
            "Minneapolis 44.98 -93.27; Chicago 41.88 -87.63; Kansas City 39.10 -94.58; Dallas 32.78 -96.80;"
            "Houston 29.76 -95.37",
        ),
        _region(
            "usa-west",
            "Western USA",
            "NA",
            "Seattle 47.61 -122.33; San Francisco 37.77 -122.42; Los Angeles 34.05 -118.24; Phoenix 33.45 -112.07;"
            "Denver 39.74 -104.99",
        ),
        _region(
            "caribbean",
            "the Caribbean",
            "NA",
            "Kingston 17.97 -76.79; San Juan 18.47 -66.11; Bridgetown 13.10 -59.62; Willemstad 12.11 -68.93",
        ),
        _region(
            "south-america",
            "South America",
            "SA",
            "São Paulo -23.55 -46.63; Brasília -15.79 -47.88; Buenos Aires -34.60 -58.38; Santiago -33.45 -70.67;"
            "Asunción -25.26 -57.58; Lima -12.05 -77.04",
        ),
        _region(
            "oceania",
            "Oceania",
            "OC",
            "Sydney -33.87 151.21; Melbourne -37.81 144.96; Brisbane -27.47 153.03; Adelaide -34.93 138.60;"
            "Auckland -36.85 174.76",
        ),
        _region(
            "new-zealand",
            "New Zealand",
            "OC",
            "Auckland -36.85 174.76; Wellington -41.29 174.78; Christchurch -43.53 172.64",
        ),
        _region(
            "southern-africa",
            "Southern Africa",
            "AF",
            "Lusaka -15.39 28.32; Ndola -12.97 28.64; Livingstone -17.85 25.86; Kasama -10.21 31.18",
        ),
        _region(
            "south-africa",
            "South Africa",
            "AF",
            "Johannesburg -26.20 28.05; Durban -29.86 31.02; Cape Town -33.92 18.42",
        ),
        _region(
            "west-africa",
            "West Africa",
            "AF",
            "Dakar 14.72 -17.47; Bamako 12.64 -8.00; Accra 5.60 -0.19; Lagos 6.52 3.38",
        ),
        _region(
            "middle-east",
            "the Middle East",
            "AS",
            "Nicosia 35.19 33.38; Amman 31.95 35.93; Kuwait 29.38 47.98; Riyadh 24.71 46.68; Dubai 25.20 55.27",
        ),
        _region(
            "south-asia",
            "South Asia",
            "AS",
            "Delhi 28.61 77.21; Mumbai 19.08 72.88; Bengaluru 12.97 77.59; Kolkata 22.57 88.36",
        ),
        _region(
            "southeast-asia",
            "Southeast Asia",
            "AS",
            "Bangkok 13.76 100.50; Singapore 1.35 103.82; Jakarta -6.21 106.85; Manila 14.60 120.98",
        ),
        _region(
            "china",
            "China",
            "AS",
            "Beijing 39.90 116.41; Shanghai 31.23 121.47; Guangzhou 23.13 113.26; Chengdu 30.57 104.07",
        ),
    ]
)
_ALIASES = {
    "eu": "europe",
    "ja": "japan",
    "sa": "south-america",
    "oc": "oceania",
    "zambia": "southern-africa",
    "india": "south-asia",
}
# Where the most stations are comes first.
_DEFAULT_ORDER = (
    "europe",
    "usa-east",
    "japan",
    "south-america",
    "usa-west",
    "oceania",
    "southern-africa",
    "south-asia",
)


def parse_target(text: str) -> Target:
    """A region by its name or title, in any case and spacing, or any location. /lp after it is the long path."""
    if way := re.fullmatch(r"([^/]+)/\s*([ls])p\s*", text, re.IGNORECASE):
        return by_long_path(parse_target(way[1])) if way[2].lower() == "l" else parse_target(way[1])
    spellings = {_letters(alias): REGIONS[name] for alias, name in _ALIASES.items()}
    spellings |= {_letters(each): region for region in REGIONS.values() for each in (region.title, region.name)}
    if _letters(text) in spellings:
        return spellings[_letters(text)]
    try:
        place = parse_location(text)
    except NotALocationError:
        close = difflib.get_close_matches(_letters(text), spellings, n=1, cutoff=0.75)
        hint = f" Did you mean {spellings[close[0]].name}?" if close else ""
        raise InputError(
            f"'{text.strip()}' is not a target.{hint} Give a location such as 51.5,-0.1 or IO91, "
            f"or one of {', '.join(REGIONS)}."
        ) from None
    return Target(str(place), str(place), (place,))


def by_long_path(target: Target) -> Target:
    """The same target, the long way round."""
    return replace(target, name=f"{target.name}/lp", title=f"{target.title} (long path)", long_path=True)


def _letters(text: str) -> str:
    return re.sub(r"^the |[-_\s]", "", text.strip().lower())


def default_targets(station: Location) -> list[Target]:
    """Three of the busiest regions that are far away, on other continents, and if possible in different directions."""
    nearest_m = {name: bearings_and_distances(station, each.places)[1].min() for name, each in REGIONS.items()}
    home = REGIONS[min(nearest_m, key=nearest_m.__getitem__)].continent
    far = [REGIONS[name] for name in _DEFAULT_ORDER if REGIONS[name].continent != home and nearest_m[name] > _DX_M]
    bearings = {target: bearings_and_distances(station, target.places)[0] for target in far}
    chosen: list[Target] = []
    for target in far:
        others_deg = np.array([central_bearing_deg(bearings[each]) for each in chosen])
        apart = (abs(_turn_deg(others_deg, central_bearing_deg(bearings[target]))) > _DISTINCT_BEARINGS_DEG).all()
        if apart and arc_deg(bearings[target]) < 2 * _ONE_BEAM_DEG:
            chosen.append(target)
    return list(dict.fromkeys(chosen + far))[:3]


def bearings_and_distances(station: Location, places: Sequence[Location]) -> FloatArray:
    """Two rows: degrees, and metres."""
    return np.array([bearing_and_distance(station, place) for place in places]).T


def arc_deg(bearings_deg: FloatArray) -> float:
    """The narrowest arc that holds all the bearings."""
    ordered = np.sort(bearings_deg)
    return float(360 - np.diff(ordered, append=ordered[0] + 360).max())


def central_bearing_deg(bearings_deg: FloatArray) -> float:
    """The circular mean. Of bearings all around, it could point at nothing, so the largest cluster's is taken."""
    if arc_deg(bearings_deg) > 3 * _ONE_BEAM_DEG:
        together = abs(_turn_deg(bearings_deg[:, None], bearings_deg)) <= _ONE_BEAM_DEG
        bearings_deg = bearings_deg[together[together.sum(axis=1).argmax()]]
    return float(np.angle(np.exp(1j * np.radians(bearings_deg)).sum(), deg=True) % 360)


def _turn_deg(start_deg: FloatArray, end_deg: FloatArray | float) -> FloatArray:
    return (end_deg - start_deg + 180) % 360 - 180
