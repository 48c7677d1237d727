"""What a terrain's heights are of: the bare earth, or whatever stands on it."""

import re
from collections.abc import Sequence
from enum import StrEnum


class Surface(StrEnum):
    """`TREETOPS` is a surface model, which takes woods and roofs for ground. No wood may be laid on one."""

    BARE_EARTH = "bare-earth"
    TREETOPS = "treetops"
    UNKNOWN = "unknown"


# Words that providers put in their files' names. An .hgt file's name says nothing: lidar is handed out as .hgt too.
_BARE_EARTH_NAME = re.compile(
    r"(?<![a-z])(dtm|dgm|mnt|mdt|nmt|dmr|gedtm|fabdem|3dep|usgs_(13|1m|1)|swissalti|rgealti"
    r"|bare[ _-]?earth)(?![a-z]{2})"
)
_TREETOPS_NAME = re.compile(
    r"(?<![a-z])(dsm|b?dom(?![a-z])|mns|mds|nmpt|swisssurface|(first|highest)[ _-]?(return|hit)"
    r"|copernicus|glo[_-]?[39]0|srtm(gl)?|nasadem|astgtm|aw3d|tdm1)(?![a-z]{2})"
)


def surface_from_path(names: Sequence[str]) -> Surface:
    """Judge a raster by its names, for no common format records what its heights are of.

    Args:
        names: The folders and archives that it lies in, and last its own name.

    Returns:
        What the innermost name that says anything says, or else `Surface.UNKNOWN`.
    """
    for name in reversed(names):
        bare, treetops = _BARE_EARTH_NAME.search(name.lower()), _TREETOPS_NAME.search(name.lower())
        if bare and treetops:
            break
        if bare or treetops:
            return Surface.BARE_EARTH if bare else Surface.TREETOPS
    return Surface.UNKNOWN
