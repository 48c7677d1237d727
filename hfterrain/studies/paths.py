"""The paths that a study weighs: for each, a bearing and its take-off angles."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hfterrain.core.errors import InputError
from hfterrain.core.locations import Location
from hfterrain.elevation_stats import BandStatistics, PathStatistics, Target, default_targets, path_statistics
from hfterrain.profiles.azimuths import checked_azimuths


@dataclass(frozen=True, eq=False)
class SignalPath:
    """`name` is what one types for the target, and `title` is for reading."""

    name: str
    title: str
    azimuth_deg: float
    statistics: PathStatistics
    has_target: bool = True


def choose_paths(
    station: Location | None,
    targets: Sequence[Target] = (),
    azimuths_deg: Sequence[float] = (),
    statistics: PathStatistics | None = None,
    counting: str = "time-share",
) -> tuple[tuple[SignalPath, ...], tuple[str, ...]]:
    """The paths, and sentences on whatever was picked for the user.

    Targets set bearings and statistics. Azimuths replace the bearings, and `statistics` the statistics.
    """
    azimuths_deg = checked_azimuths(azimuths_deg)
    if statistics and not targets:
        if not azimuths_deg:
            raise InputError("A statistics file does not say which way its path goes. Add `azimuth` or `targets`.")
        return _along(statistics.title, statistics, azimuths_deg), ()
    if station is None:
        raise InputError("Take-off angles depend on where the station is. Give its location, or `stats` and `azimuth`.")
    paths = [_path_to(station, target, counting, statistics) for target in targets or default_targets(station)]
    names = ", ".join(path.name for path in paths)
    if not azimuths_deg:
        return tuple(paths), () if targets else (f"targets {names} (change with `targets`)",)
    if not targets:
        picked = f"the mean take-off angles of {names} (change with `targets`)"
        return _along("DX", blend(paths), azimuths_deg), (picked,)
    if len(paths) == 1:
        paths *= len(azimuths_deg)
    if len(paths) != len(azimuths_deg):
        raise InputError(f"There are {len(paths)} targets, so give {len(paths)} azimuths, one for each, or none.")
    return tuple(replace(path, azimuth_deg=each) for path, each in zip(paths, azimuths_deg, strict=True)), ()


def blend(paths: Sequence[SignalPath]) -> PathStatistics:
    """The mean of the paths' statistics, by how often each is open, for a bearing with no one target."""
    each = list(dict.fromkeys(path.statistics for path in paths))
    if len(each) == 1:
        return each[0]
    bands = {}
    for band in each[0].bands:
        parts = [one.bands[band] for one in each]
        hours = np.array([part.open_share or 0 for part in parts]) + 1e-9
        share = np.average([part.share for part in parts], axis=0, weights=hours)
        above_share = float(np.average([part.above_share for part in parts], weights=hours))
        bands[band] = BandStatistics(band, share, float(hours.mean()), above_share)
    return PathStatistics(f"Mean of {', '.join(path.title for path in paths)}", bands)


def _path_to(station: Location, target: Target, counting: str, given: PathStatistics | None) -> SignalPath:
    own = path_statistics(station, target, counting)
    assert own.azimuth_deg is not None
    return SignalPath(target.name, target.title, own.azimuth_deg, given or own)


def _along(title: str, statistics: PathStatistics, azimuths_deg: Sequence[float]) -> tuple[SignalPath, ...]:
    return tuple(SignalPath(title, title, azimuth_deg, statistics, has_target=False) for azimuth_deg in azimuths_deg)
