"""Two short ways in, for one pattern or one ranking. They need no `Station`, and warn with `warnings.warn`."""

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from os import PathLike
from typing import Any

from hfterrain import api
from hfterrain.core.arrays import FloatArray
from hfterrain.core.errors import InputError
from hfterrain.report.text.flags import with_flags
from hfterrain.station.model import Station


@dataclass(frozen=True, eq=False)
class Pattern:
    """Gain by elevation, over the terrain and over flat ground."""

    elevation_deg: FloatArray
    gain_dbi: FloatArray
    flat_gain_dbi: FloatArray


@dataclass(frozen=True)
class Merit:
    """One antenna on one band and path. `rank` 1 is the best there, and `tied` means too close to it to call."""

    freq_mhz: float
    target: str
    azimuth_deg: float
    label: str
    fom_db: float
    flat_fom_db: float
    spread_db: float
    rank: int
    tied: bool


def pattern(
    profile: str | PathLike[str] | tuple[Sequence[float] | FloatArray, Sequence[float] | FloatArray],
    antenna: str,
    freq_mhz: float,
    *,
    engine: str = "fullwave",
    ground: str = "average",
    max_elevation_deg: float = 35.0,
) -> Pattern:
    """The pattern of an antenna such as `4el@120/60ft`, over a profile file or (distances, heights) in metres."""
    settings: dict[str, Any] = {"bands": [f"{freq_mhz}MHz"], "plans": [antenna], "max_elevation": max_elevation_deg}
    result = api.patterns([profile], Station(engine=engine, ground=ground, **settings))
    _warn(result.notes)
    (found,) = result._patterns
    return Pattern(found.elevation_deg, found.curves[0].gain_dbi, found.curves[0].flat_gain_dbi)


def rank(
    location: str,
    antennas: Sequence[str],
    freqs_mhz: Sequence[float],
    targets: Sequence[str],
    *,
    dem: Sequence[str | PathLike[str]] = (),
    engine: str = "fullwave",
    ground: str = "average",
) -> list[Merit]:
    """What `hfterrain site` computes. With no `dem` the terrain is downloaded, unless the location is `demo`."""
    for name, values in (("antennas", antennas), ("freqs_mhz", freqs_mhz), ("targets", targets)):
        if isinstance(values, str | int | float) or not len(values):
            raise InputError(f"{name} must be a list of one or more.")
    if isinstance(dem, str | PathLike):
        raise InputError("dem must be a list of rasters or folders.")
    bands = [f"{freq_mhz}MHz" for freq_mhz in freqs_mhz]
    settings: dict[str, Any] = {"bands": bands, "targets": list(targets), "plans": list(antennas), "dem": list(dem)}
    result = api.site(Station(location, engine=engine, ground=ground, **settings))
    _warn(result.notes)
    return [
        Merit(
            each.patterns.freq_mhz,
            each.path.name,
            each.radial.azimuth_deg,
            each.patterns.curves[index].stack.label,
            float(each.fom_db[index]),
            float(each.flat_fom_db[index]),
            each.standings[index].spread_db,
            each.standings[index].rank,
            each.standings[index].tied,
        )
        for each in result._study.rankings
        for index in each.order
    ]


def _warn(notes: Iterable[str]) -> None:
    for note in notes:
        warnings.warn(with_flags(note), stacklevel=3)
