"""The survey: patterns at every azimuth."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hfterrain.antennas.stack import Stack
from hfterrain.core.arrays import FloatArray
from hfterrain.core.errors import InputError
from hfterrain.elevation_stats import BandStatistics, figure_of_merit_db
from hfterrain.profiles.azimuths import choose_azimuths
from hfterrain.profiles.profile import Profile
from hfterrain.profiles.radials import Radial, radial_notes
from hfterrain.solvers.lineup import decibels, line_up, power
from hfterrain.solvers.parallel import Pool
from hfterrain.solvers.settings import Settings
from hfterrain.solvers.sites import FolderSite, Site
from hfterrain.studies.horizon import Horizon, find_horizon
from hfterrain.studies.paths import SignalPath, blend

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
    radials = site.radials(azimuths_deg)
    profiles = [site.as_solved(radial) for radial in radials]
    # Before the pool starts, so that its workers do not each solve the same wire models.
    lineups = [line_up(stacks, freq_mhz, solving, profiles[0], radials[0].azimuth_deg) for freq_mhz in freqs_mhz]
    tasks = (
        (profile, radial.azimuth_deg, stacks, freq_mhz, solving)
        for freq_mhz in freqs_mhz
        for radial, profile in zip(radials, profiles, strict=True)
    )
    gain, flat = np.empty((2, *shape), np.float32)
    notes = [*site.notes, *radial_notes(radials)]
    for index, (own, level, said) in enumerate(pool.run("Surveying", _radial_gains, tasks, shape[0] * shape[2])):
        band, azimuth = divmod(index, len(radials))
        gain[band, :, azimuth], flat[band, :, azimuth] = own, level
        notes += said

    coverages = []
    for band, lineup in enumerate(lineups):
        statistics = blend(paths).for_frequency(lineup.freq_mhz) if paths else None
        notes += statistics.notes if statistics else ()
        both = gain[band], flat[band]
        merits = [figure_of_merit_db(each, statistics.share, solving.solved_deg) for each in both] if statistics else []
        for row, (stack, fed) in enumerate(zip(stacks, lineup.fed, strict=True)):
            own_dbi, flat_dbi = (decibels(each[row]) for each in both)
            fom_db, flat_fom_db = (each[row] for each in merits) if merits else (None, None)
            coverages.append(
                Coverage(lineup.freq_mhz, stack, own_dbi, flat_dbi, statistics, fom_db, flat_fom_db, fed.impedance_ohm)
            )
    horizon = find_horizon(site, radials, stacks)
    notes = list(dict.fromkeys([*notes, *horizon.notes]))
    return Survey(
        site, settings, tuple(radials), solving.solved_deg, tuple(paths), tuple(coverages), horizon, tuple(notes)
    )


def _radial_gains(
    profile: Profile, azimuth_deg: float, stacks: tuple[Stack, ...], freq_mhz: float, settings: Settings
) -> tuple[FloatArray, FloatArray, tuple[str, ...]]:
    lineup = line_up(stacks, freq_mhz, settings, profile, azimuth_deg)
    return power(lineup.fields(profile)), lineup.flat_gain, lineup.notes_over(profile)
