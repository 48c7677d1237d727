"""Which bearings to pull radials along."""

from collections.abc import Iterable

from hfterrain.core.errors import InputError

DEFAULT_AZIMUTHS = 72
MAX_AZIMUTHS = 3600


def checked_azimuths(azimuths_deg: Iterable[float]) -> list[float]:
    """From 0 up to 360."""
    given_deg = [float(azimuth_deg) for azimuth_deg in azimuths_deg]
    if not all(abs(azimuth_deg) <= 360 for azimuth_deg in given_deg):
        raise InputError("An azimuth is a true bearing in degrees, from 0 to 360. Check the ones given.")
    return [azimuth_deg % 360 for azimuth_deg in given_deg]


def choose_azimuths(named_deg: Iterable[float] = (), count: int | None = None) -> list[float]:
    """Those named, each once, or else `count` evenly spaced from north."""
    if named := list(dict.fromkeys(checked_azimuths(named_deg))):
        if count is not None:
            raise InputError("`azimuth` names bearings and `azimuths` spaces them evenly. Give only one of the two.")
        return named
    count = DEFAULT_AZIMUTHS if count is None else count
    if not 1 <= count <= MAX_AZIMUTHS:
        raise InputError(
            f"`azimuths` is a count from 1 to {MAX_AZIMUTHS}, not {count}. For one bearing, use `azimuth`."
        )
    return [360 * index / count for index in range(count)]
