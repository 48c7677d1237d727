"""What a study weighs: bands, and paths with their bearings and take-off angles."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hfterrain.core.arrays import FloatArray
from hfterrain.core.errors import InputError
from hfterrain.core.locations import Location
from hfterrain.elevation_stats import BandStatistics, PathStatistics, Target, path_statistics
from hfterrain.profiles.azimuths import checked_azimuths


@dataclass(frozen=True, eq=False)
class SignalPath:
    """`name` is what one types for the target, and `title` is for reading."""

    name: str
    title: str
    azimuth_deg: float
    statistics: PathStatistics
    has_target: bool = True

    @property
    def bearings_deg(self) -> tuple[float, ...]:
        """Those that are solved. The central one comes first."""
        return (self.azimuth_deg,)


@dataclass(frozen=True, eq=False)
class Case:
    """One band on one path. The weights of a goal's cases sum to 1."""

    freq_mhz: float
    path: SignalPath
    weight: float = 1.0

    @functools.cached_property
    def statistics(self) -> BandStatistics:
        return self.path.statistics.for_frequency(self.freq_mhz)

    @functools.cached_property
    def shares(self) -> FloatArray:
        """[bearing, whole degree]: how the signals are shared out. It sums to 1."""
        return self.statistics.share[None]


@dataclass(frozen=True, eq=False)
class Goal:
    """Merit is the weighted mean, in dB, over every frequency on every path, so that no one case drowns the rest.

    A weight that is None, or left out, counts as 1.
    """

    freqs_mhz: tuple[float, ...]
    paths: tuple[SignalPath, ...]
    freq_weights: tuple[float | None, ...] = ()
    path_weights: tuple[float | None, ...] = ()

    @functools.cached_property
    def weights(self) -> FloatArray:
        """Of the cases. They sum to 1."""
        by_band = [1.0 if each is None else each for each in self.freq_weights or [None] * len(self.freqs_mhz)]
        by_path = [1.0 if each is None else each for each in self.path_weights or [None] * len(self.paths)]
        weights = np.outer(by_band, by_path)
        if not weights.any():
            raise InputError("Every band that an antenna serves has a weight of zero. Give one of them more.")
        return weights.ravel() / weights.sum()

    @functools.cached_property
    def cases(self) -> list[Case]:
        """By frequency, then by path."""
        pairs = [(freq_mhz, path) for freq_mhz in self.freqs_mhz for path in self.paths]
        return [Case(*pair, weight) for pair, weight in zip(pairs, self.weights.tolist(), strict=True)]


def choose_paths(
    station: Location | None,
    targets: Sequence[Target],
    azimuths_deg: Sequence[float],
    statistics: PathStatistics | None,
    counting: str,
    as_one: bool = False,
) -> tuple[SignalPath, ...]:
    """The paths from a station.

    Args:
        station: Where they start.
        targets: They set the bearings and the take-off angles.
        azimuths_deg: If any, they replace the targets' bearings.
        statistics: If given, they replace the targets' take-off angles.
        counting: How VOACAP's angles are counted.
        as_one: Give each azimuth the mean angles of all the targets, and not those of one.
    """
    azimuths_deg = checked_azimuths(azimuths_deg)
    if statistics and not targets:
        if not azimuths_deg:
            raise InputError("A statistics file does not say which way its path goes. Add `azimuth` or `targets`.")
        return _along(statistics.title, statistics, azimuths_deg)
    if station is None:
        raise InputError("Take-off angles depend on where the station is. Give its location, or `stats` and `azimuth`.")
    paths = [_path_to(station, target, counting, statistics) for target in targets]
    if not azimuths_deg:
        return tuple(paths)
    if as_one:
        return _along("DX", blend(paths), azimuths_deg)
    if len(paths) == 1:
        paths *= len(azimuths_deg)
    if len(paths) != len(azimuths_deg):
        raise InputError(f"There are {len(paths)} targets, so give {len(paths)} azimuths, one for each, or none.")
    return tuple(replace(path, azimuth_deg=each) for path, each in zip(paths, azimuths_deg, strict=True))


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
    own = _statistics_of(station, str(station), target, counting)
    assert own.azimuth_deg is not None
    return SignalPath(target.name, target.title, own.azimuth_deg, given or own)


@functools.lru_cache(64)
def _statistics_of(station: Location, _name: str, target: Target, counting: str) -> PathStatistics:
    """Remembered, since it takes longer than a drag's solve. Equal stations may differ in the name that titles it."""
    return path_statistics(station, target, counting)


def _along(title: str, statistics: PathStatistics, azimuths_deg: Sequence[float]) -> tuple[SignalPath, ...]:
    return tuple(SignalPath(title, title, azimuth_deg, statistics, has_target=False) for azimuth_deg in azimuths_deg)
