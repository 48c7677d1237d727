"""What the page offers in its lists, and what it knows of a site before any antenna is solved."""

from contextlib import suppress
from importlib.metadata import version
from typing import Any

from hfterrain.antennas.builtin import BUILTIN_NAMES
from hfterrain.antennas.generic import GENERIC_BEAMS
from hfterrain.core.bands import BAND_MHZ
from hfterrain.core.errors import InputError
from hfterrain.core.locations import Location
from hfterrain.elevation_stats import REGIONS, default_targets, path_statistics
from hfterrain.ground.soil import GROUNDS
from hfterrain.report.plots.figures import BARS, COLOURS, EARTH, EARTH_EDGE, WATER
from hfterrain.solvers.settings import ENGINES
from hfterrain.solvers.sites import FolderSite
from hfterrain.web import guard, uploads
from hfterrain.web.desk import Desk
from hfterrain.web.form import Form, blame
from hfterrain.web.maps import map_json
from hfterrain.web.places import MAX_RANGE_M, read_place
from hfterrain.web.questions import MAX_BAYS, MAX_STACKS

_LEAST_RADIUS_M = 100.0
_USUAL_RADIUS_M = 3000.0


def choices_json(desk: Desk) -> dict[str, Any]:
    terrain = desk.launch.terrain
    return {
        "version": version("hfterrain"),
        "start": {
            "terrain": "demo" if terrain.demo else "served" if terrain.dem else "download",
            "at": desk.launch.location,
        },
        "served": ", ".join(path.resolve().name for path in terrain.dem),
        "bands": BAND_MHZ,
        "grounds": {name: str(ground) for name, ground in GROUNDS.items()},
        "engines": ENGINES,
        "generic": list(GENERIC_BEAMS),
        "builtin": BUILTIN_NAMES,
        "regions": {name: region.title for name, region in REGIONS.items()},
        "colours": {"curves": COLOURS, "earth": EARTH, "edge": EARTH_EDGE, "water": WATER, "bars": BARS},
        "max_stacks": MAX_STACKS,
        "max_bays": MAX_BAYS,
        "max_upload_bytes": uploads.MAX_UPLOAD_BYTES,
        "too_large": guard.too_large(),
    }


def files_json(form: Form, desk: Desk) -> dict[str, str]:
    """The names of those uploads in the address that are still kept."""
    names = {}
    for key in (form.text("terrain"), form.text("stats"), *form.every("model")[-MAX_STACKS:]):
        with suppress(InputError):
            names[key] = desk.uploads.find(key, *uploads.KINDS).title
    return names


def site_json(form: Form, desk: Desk) -> dict[str, Any]:
    place = read_place(form, desk)
    site, station = place.site, place.station
    return {
        "name": site.name if site else "",
        "source": site.source if site else "",
        "notice": site.notice if site else "",
        "station": station and [station.latitude_deg, station.longitude_deg],
        "bearings": _bearings_deg(station) if station else {},
        "usual_targets": [target.name for target in default_targets(station)] if station else [],
        "radials_deg": list(site.folder.profiles) if isinstance(site, FolderSite) else None,
        "loose": [file.name for file in place.loose],
    }


def relief_json(form: Form, desk: Desk) -> dict[str, Any]:
    site = read_place(form, desk).site
    with blame("terrain"):
        if site is None:
            raise InputError("These profiles have no bearings, so they make no map.")
    if isinstance(site, FolderSite):
        widest_m = float(max(profile.distance_m[-1] for profile in site.folder.profiles.values()))
    else:
        widest_m = site.options.length_m
    widest_m = max(min(widest_m, MAX_RANGE_M), _LEAST_RADIUS_M)
    radius_m = min(max(form.number("zoom") or _USUAL_RADIUS_M, _LEAST_RADIUS_M), widest_m)
    return map_json(site, radius_m, form.unit) | {"widest_m": widest_m}


def _bearings_deg(station: Location) -> dict[str, float | None]:
    return {name: path_statistics(station, region).azimuth_deg for name, region in REGIONS.items()}
