"""From a station to a search: the stacks that are allowed, and the places to try."""

import functools
import math

import shapely

from hfterrain.antennas.stack import Stack
from hfterrain.core.errors import InputError, about
from hfterrain.core.locations import Location, parse_location
from hfterrain.core.parcels import parcel_centre, read_parcel
from hfterrain.core.units import METRES_PER, parse_height_range, parse_length
from hfterrain.station.defaults import DEFAULT_HEIGHTS, DEFAULT_TYPE
from hfterrain.station.stacks import read_type
from hfterrain.studies.asking import Asking
from hfterrain.studies.optimize.choices import Candidate
from hfterrain.studies.optimize.question import DEFAULT_SPACING_M, SearchSpace
from hfterrain.studies.optimize.spots import area_radius_m, lay_spots, search_area

_TALLER = 1.5  # with no heights given, the search goes this far above what stands today


def search_space(asking: Asking, today: list[Stack]) -> SearchSpace:
    """The stacks to search. The type and the heights follow today's first antenna, if the station does not say."""
    station = asking.station
    movable = [stack for stack in today if not getattr(stack.bays[0].kind, "has_fixed_foot", False)]
    if station.antenna or not movable:
        (name,) = [station.antenna] if station.antenna else asking.picks.pick([DEFAULT_TYPE], "antenna")
        kind, heading_deg = read_type(name, station.polarization, station.home), station.heading
    else:
        kind, heading_deg = movable[0].bays[0].kind, movable[0].heading_deg
        asking.picks.pick([kind.name], "antenna")
    asking.check_polarization([kind.name])
    (heights,) = [station.heights] if station.heights else asking.picks.pick([_usual_heights(movable)], "heights")
    fixed_m = tuple(parse_length(each).metres for each in station.fixed)
    spacing_m = station.metres("spacing")
    with about("heights"):
        return SearchSpace(
            kind,
            *parse_height_range(heights),
            count=(2 if station.switch_box else len(fixed_m) + 1) if station.stack is None else station.stack,
            least_spacing_m=DEFAULT_SPACING_M if spacing_m is None else spacing_m,
            fixed_m=fixed_m,
            step_m=station.metres("height_step"),
            switch_box=station.switch_box,
            heading_deg=heading_deg,
        )


def candidates(asking: Asking, bands: dict[float, float | None]) -> list[Candidate]:
    """The station's location and any others that it names, each with its spots if the tower may move."""
    station = asking.station
    moves = station.moves_tower
    if station.profiles and (moves or station.other_locations):
        raise InputError("Profile files are of one spot. To move the tower or compare places, use a raster.")
    if station.grid and not moves:
        raise InputError("`grid` is for moving the tower. Give `within` or `parcel` too.")
    parcel = station_parcel(asking)
    places = [station.place, *map(parse_location, station.other_locations)]
    if not (station.place or station.profiles):
        asking.site(None)
    result = []
    for place, goal in [(place, asking.goal(place, bands)) for place in places]:
        if place is None or not moves:
            result.append(Candidate(asking.site(place), goal))
            continue
        with about("within"):
            area = search_area(place, station.metres("within"), parcel)
        site = asking.site(place, margin_m=area_radius_m(area))
        with about("grid"):
            spots = lay_spots(place, area, station.metres("grid"), site.resolution_m)
        result.append(Candidate(site, goal, spots, functools.lru_cache(2)(asking.site), station.exhaustive))
    return result


def station_parcel(asking: Asking) -> shapely.Geometry | None:
    """The land on which the tower may stand, in degrees."""
    station = asking.station
    if station.parcel or not station.land:
        with about("parcel"):
            return read_parcel(station.home.find(station.parcel)) if station.parcel else None
    corners = [(each.longitude_deg, each.latitude_deg) for each in map(parse_location, station.land)]
    with about("land"):
        if len(set(corners)) < 3 or not shapely.make_valid(shapely.Polygon(corners)).area:
            raise InputError("The land needs three or more corners that are not in a line.")
    return shapely.make_valid(shapely.Polygon(corners))


def middle_of_parcel(asking: Asking) -> Location | None:
    """Where a search starts that has a parcel and no location."""
    parcel = station_parcel(asking)
    return parcel_centre(parcel) if parcel else None


def _usual_heights(today: list[Stack]) -> str:
    if not today:
        return DEFAULT_HEIGHTS
    low_m, high_m, _ = parse_height_range(DEFAULT_HEIGHTS)
    unit, heights_m = today[0].unit, [bay.height_m for bay in today[0].bays]
    step = 10 if unit == "ft" else 2
    low = math.floor(min(low_m, *heights_m) / METRES_PER[unit] / step + 1e-6) * step
    high = math.ceil(min(max(high_m, _TALLER * max(heights_m)), 290) / METRES_PER[unit] / step - 1e-6) * step
    return f"{max(low, step)}{unit}:{high}{unit}"
