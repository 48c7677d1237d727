"""What a terrain's heights are of: the bare earth, or whatever stands on it."""

import re
from collections.abc import Iterable
from enum import StrEnum


class Surface(StrEnum):
    """`TREETOPS` is a surface model, which takes woods and roofs for ground. No wood may be laid on one."""

    BARE_EARTH = "bare-earth"
    TREETOPS = "treetops"
    UNKNOWN = "unknown"


# Words that providers put in their files' names. An .hgt file's name says nothing: lidar is handed out as .hgt too.
_BARE_EARTH_NAME = re.compile(r"(?<![a-z])(dtm|dgm|gedtm|fabdem|3dep|usgs_(13|1m|1)|bare[ _-]?earth)(?![a-z]{2})")
_TREETOPS_NAME = re.compile(r"(?<![a-z])(dsm|copernicus|glo[_-]?[39]0|srtm(gl)?|nasadem|astgtm|aw3d)(?![a-z]{2})")


def surface_from_names(names: Iterable[str]) -> Surface:
    """Judge the user's rasters by their names, for no common format records what its heights are of.

    Args:
        names: The names of the rasters in use.

    Returns:
        What all the names agree on, or else `Surface.UNKNOWN`.
    """
    surfaces = {_surface_from_name(name.lower()) for name in names}
    return surfaces.pop() if len(surfaces) == 1 else Surface.UNKNOWN


def _surface_from_name(name: str) -> Surface:
    bare, treetops = _BARE_EARTH_NAME.search(name), _TREETOPS_NAME.search(name)
    if bare and not treetops:
        return Surface.BARE_EARTH
    if treetops and not bare:
        return Surface.TREETOPS
    return Surface.UNKNOWN
