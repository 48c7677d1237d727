"""The survey: patterns at every azimuth."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hfterrain.antennas.stack import Stack
from hfterrain.core.arrays import FloatArray
from hfterrain.core.bands import frequency_label
from hfterrain.core.errors import InputError
from hfterrain.elevation_stats import BandStatistics, figure_of_merit_db
from hfterrain.profiles.azimuths import choose_azimuths
from hfterrain.profiles.radials import Radial
from hfterrain.solvers.fields import Request, check_room, solve
from hfterrain.solvers.lineup import decibels
from hfterrain.solvers.parallel import Pool
from hfterrain.solvers.settings import Settings
from hfterrain.solvers.sites import FolderSite, Site
from hfterrain.solvers.views import look, view_notes
from hfterrain.studies.horizon import Horizon, find_horizon
from hfterrain.studies.merit.curves import serving
from hfterrain.studies.merit.goal import SignalPath, mean_statistics

MAX_GAINS = 50_000_000


@dataclass(frozen=True, eq=False)
class Coverage:
    """One stack at one frequency. Gains are [azimuth, elevation], at the survey's `solved_deg`.

    The merits weigh every azimuth by the same take-off angles, so that they compare the ground alone.
    """

    freq_mhz: float
    stack: Stack
    gain_dbi: FloatArray
    flat_gain_dbi: FloatArray
    statistics: BandStatistics | None
    fom_db: FloatArray | None
    flat_fom_db: FloatArray | None
    impedance_ohm: tuple[tuple[complex, ...], ...]


@dataclass(frozen=True, eq=False)
class Survey:
    """`coverages` go by frequency, then by stack. With no `paths` there are no merits."""

    site: Site
    settings: Settings
    radials: tuple[Radial, ...]
    solved_deg: FloatArray
    paths: tuple[SignalPath, ...]
    coverages: tuple[Coverage, ...]
    horizon: Horizon
    notes: tuple[str, ...]

    @property
    def azimuth_deg(self) -> FloatArray:
        return np.array([radial.azimuth_deg for radial in self.radials])

    @property
    def targets(self) -> list[SignalPath]:
        """The paths that lead somewhere, unlike one that only brings a file's statistics."""
        return [path for path in self.paths if path.has_target]

    @property
    def unit(self) -> str:
        return self.coverages[0].stack.unit


def survey_azimuths(site: Site, named_deg: Sequence[float] = (), count: int | None = None) -> list[float]:
    """Those named, or `count` evenly from north, or else all that a folder has."""
    if not named_deg and count is None and isinstance(site, FolderSite):
        return list(site.folder.profiles)
    return choose_azimuths(named_deg, count)


def survey_site(
    site: Site,
    stacks: Sequence[Stack],
    freqs_mhz: Sequence[float],
    azimuths_deg: Sequence[float],
    paths: Sequence[SignalPath],
    settings: Settings,
    pool: Pool,
    to_zenith: bool = False,
) -> Survey:
    """`to_zenith` solves up to 90° whatever the settings show, as a VOACAP antenna needs."""
    stacks, solving = tuple(stacks), replace(settings, max_elevation_deg=90) if to_zenith else settings
    shape = len(freqs_mhz), len(stacks), len(azimuths_deg), solving.solved_deg.size
    if np.prod(shape) > MAX_GAINS:
        raise InputError(
            f"This survey has {np.prod(shape) / 1e6:.0f} million gains, and the limit is {MAX_GAINS // 10**6} million. "
            "Give fewer azimuths, bands or antennas."
        )
    views = look(site, azimuths_deg, solving)
    check_room([Request(views, list(serving(stacks, each).values()), each) for each in freqs_mhz], solving, pool)
    notes, coverages = view_notes(site, views), []
    for freq_mhz in freqs_mhz:
        served = list(serving(stacks, freq_mhz).values())
        gain, flat = np.empty((2, len(served), *shape[2:]), np.float32)
        title = f"Surveying {frequency_label(freq_mhz)}"
        for azimuth, fields in enumerate(solve(views, served, freq_mhz, solving, pool, title)):
            gain[:, azimuth], flat[:, azimuth] = fields.gain, fields.flat_gain
            notes += fields.notes
        statistics = mean_statistics(paths).for_frequency(freq_mhz) if paths else None
        notes += statistics.notes if statistics else ()
        for stack, own, level, impedance_ohm in zip(served, gain, flat, fields.impedance_ohm, strict=True):
            fom_db = figure_of_merit_db(own, statistics.share, solving.solved_deg) if statistics else None
            flat_db = figure_of_merit_db(level, statistics.share, solving.solved_deg) if statistics else None
            coverages.append(
                Coverage(freq_mhz, stack, decibels(own), decibels(level), statistics, fom_db, flat_db, impedance_ohm)
            )
    horizon, radials = find_horizon(site, views, stacks), tuple(view.radial for view in views if view.radial)
    notes = list(dict.fromkeys([*notes, *horizon.notes]))
    return Survey(site, settings, radials, solving.solved_deg, tuple(paths), tuple(coverages), horizon, tuple(notes))
