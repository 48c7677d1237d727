"""What a study weighs: bands, and paths with their bearings and take-off angles."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hfterrain.core.arrays import BoolArray, FloatArray
from hfterrain.core.errors import InputError
from hfterrain.core.locations import Location
from hfterrain.elevation_stats import BandStatistics, Conditions, PathStatistics, Target, path_statistics
from hfterrain.profiles.azimuths import checked_azimuths

_OFF_TARGET_DEG = 30.0


@dataclass(frozen=True, eq=False)
class SignalPath:
    """`name` is what one types for the target, and `title` is for reading."""

    name: str
    title: str
    azimuth_deg: float
    statistics: PathStatistics
    has_target: bool = True

    @property
    def bearing_note(self) -> str:
        """A warning if the bearing that was given does not lead to the target."""
        own_deg = self.statistics.azimuth_deg
        if (
            not self.has_target
            or own_deg is None
            or abs((self.azimuth_deg - own_deg + 180) % 360 - 180) <= _OFF_TARGET_DEG
        ):
            return ""
        return (
            f"The ground at {self.azimuth_deg:.0f}° is weighed by the take-off angles to {self.title}, "
            f"which lies at {own_deg:.0f}°."
        )

    @property
    def bearings_deg(self) -> tuple[float, ...]:
        """Those that are solved. The central one comes first."""
        return self.statistics.sectors_deg or (self.azimuth_deg,)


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
        return self.statistics.shares


@dataclass(frozen=True, eq=False)
class Goal:
    """Merit is the weighted mean, in dB, over every frequency on every path, so that no one case drowns the rest.

    A weight that is None, or left out, counts as 1. Where a band hardly opens on a path, it does not count at all,
    unless the user insists by giving the band a weight. `contacts` [frequency, path] are a log's weights.
    """

    freqs_mhz: tuple[float, ...]
    paths: tuple[SignalPath, ...]
    freq_weights: tuple[float | None, ...] = ()
    path_weights: tuple[float | None, ...] = ()
    contacts: FloatArray | None = None

    @functools.cached_property
    def shut(self) -> BoolArray:
        """[frequency, path]: the cases that do not count because they hardly open. If that is all, none is shut."""
        shut = np.array([[p.statistics.for_frequency(f).hardly_opens for p in self.paths] for f in self.freqs_mhz])
        shut[[index for index, weight in enumerate(self.freq_weights) if weight is not None]] = False
        return shut if self.contacts is None and self._asked_weights()[~shut].any() else np.zeros_like(shut)

    def _asked_weights(self) -> FloatArray:
        by_band = [1.0 if each is None else each for each in self.freq_weights or [None] * len(self.freqs_mhz)]
        by_path = [1.0 if each is None else each for each in self.path_weights or [None] * len(self.paths)]
        return np.outer(by_band, by_path) * (1 if self.contacts is None else self.contacts)

    @functools.cached_property
    def weights(self) -> FloatArray:
        """Of the cases. They sum to 1."""
        weights = self._asked_weights() * ~self.shut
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
    conditions: Conditions,
    as_one: bool = False,
) -> tuple[SignalPath, ...]:
    """The paths from a station.

    Args:
        station: Where they start.
        targets: They set the bearings and the take-off angles.
        azimuths_deg: If any, they replace the targets' bearings.
        statistics: If given, they replace the targets' take-off angles.
        counting: How VOACAP's angles are counted.
        conditions: The sunspots and the month.
        as_one: Give each azimuth the mean angles of all the targets, and not those of one.
    """
    azimuths_deg = checked_azimuths(azimuths_deg)
    if statistics and not targets:
        if not azimuths_deg:
            raise InputError("A statistics file does not say which way its path goes. Add `azimuth` or `targets`.")
        return _along(statistics.title, statistics, azimuths_deg)
    if station is None:
        raise InputError("Take-off angles depend on where the station is. Give its location, or `stats` and `azimuth`.")
    paths = [_path_to(station, target, counting, conditions, statistics) for target in targets]
    if not azimuths_deg:
        return tuple(paths)
    if as_one:
        return _along("DX", mean_statistics(paths), azimuths_deg)
    if len(paths) == 1:
        paths *= len(azimuths_deg)
    if len(paths) != len(azimuths_deg):
        raise InputError(f"There are {len(paths)} targets, so give {len(paths)} azimuths, one for each, or none.")
    return tuple(
        replace(path, azimuth_deg=each, statistics=path.statistics.as_one_sector())
        for path, each in zip(paths, azimuths_deg, strict=True)
    )


def mean_statistics(paths: Sequence[SignalPath]) -> PathStatistics:
    """The mean of the paths' statistics, by how often each is open, for a bearing with no one target."""
    each = [one.as_one_sector() for one in dict.fromkeys(path.statistics for path in paths)]
    if len(each) == 1:
        return each[0]
    bands = {}
    for band, first in each[0].bands.items():
        parts = [one.bands[band] for one in each]
        hours = np.array([part.open_share or 0 for part in parts]) + 1e-9
        shares = np.average([part.shares for part in parts], axis=0, weights=hours)
        others = {name: np.average([p.others[name] for p in parts], axis=0, weights=hours) for name in first.others}
        open_share = None if first.open_share is None else float(hours.mean())
        hardly_opens = all(part.hardly_opens for part in parts)
        bands[band] = BandStatistics(band, shares, open_share, hardly_opens, others, first.notes[:1])
    return PathStatistics(f"Mean of {', '.join(path.title for path in paths)}", bands, top_deg=each[0].top_deg)


def _path_to(
    station: Location, target: Target, counting: str, conditions: Conditions, given: PathStatistics | None
) -> SignalPath:
    own = _statistics_of(station, str(station), target, counting, conditions)
    assert own.azimuth_deg is not None
    return SignalPath(target.name, target.title, own.azimuth_deg, given or own)


@functools.lru_cache(64)
def _statistics_of(
    station: Location, _name: str, target: Target, counting: str, conditions: Conditions
) -> PathStatistics:
    """Remembered, since it takes longer than a drag's solve. Equal stations may differ in the name that titles it."""
    return path_statistics(station, target, counting, conditions)


def _along(title: str, statistics: PathStatistics, azimuths_deg: Sequence[float]) -> tuple[SignalPath, ...]:
    return tuple(SignalPath(title, title, azimuth_deg, statistics, has_target=False) for azimuth_deg in azimuths_deg)
