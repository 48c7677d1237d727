"""The main question: which antenna is best on each band and path?"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hfterrain.antennas.stack import Stack
from hfterrain.core.arrays import FloatArray
from hfterrain.elevation_stats import figure_of_merit_db
from hfterrain.profiles.profile import Profile
from hfterrain.profiles.radials import Radial, radial_notes
from hfterrain.solvers.lineup import line_up, power
from hfterrain.solvers.parallel import Pool
from hfterrain.solvers.settings import Settings
from hfterrain.solvers.sites import Site
from hfterrain.studies.curves import Patterns, compute_patterns
from hfterrain.studies.horizon import find_horizon
from hfterrain.studies.paths import SignalPath
from hfterrain.studies.spread import Standing, standings, trial_profiles


@dataclass(frozen=True, eq=False)
class Ranking:
    """One band on one path. `standings` are in the order of the curves, and so is each row of `trials_db`."""

    path: SignalPath
    radial: Radial
    patterns: Patterns
    fom_db: FloatArray
    flat_fom_db: FloatArray
    trials_db: FloatArray
    standings: tuple[Standing, ...]

    @property
    def order(self) -> list[int]:
        """The curves' indices, best first."""
        return sorted(range(len(self.standings)), key=lambda index: self.standings[index].rank)


@dataclass(frozen=True, eq=False)
class SiteResult:
    """`rankings` go by frequency, then by path."""

    site: Site
    stacks: tuple[Stack, ...]
    settings: Settings
    rankings: tuple[Ranking, ...]
    notes: tuple[str, ...]


def rank_antennas(
    site: Site,
    stacks: Sequence[Stack],
    freqs_mhz: Sequence[float],
    paths: Sequence[SignalPath],
    settings: Settings,
    pool: Pool,
) -> SiteResult:
    stacks = tuple(stacks)
    radials = site.radials([path.azimuth_deg for path in paths])
    profiles = [[site.as_solved(radial), *trial_profiles(site, radial)] for radial in radials]
    tasks = [
        (path, radial, own, stacks, freq_mhz, settings)
        for freq_mhz in freqs_mhz
        for path, radial, own in zip(paths, radials, profiles, strict=True)
    ]
    rankings = tuple(pool.run("Ranking the antennas", _rank, tasks, len(tasks)))
    notes = [*site.notes, *radial_notes(radials), *find_horizon(site, radials, stacks).notes]
    notes += [note for ranking in rankings for note in ranking.patterns.notes]
    return SiteResult(site, stacks, settings, rankings, tuple(dict.fromkeys(notes)))


def _rank(
    path: SignalPath,
    radial: Radial,
    profiles: Sequence[Profile],
    stacks: tuple[Stack, ...],
    freq_mhz: float,
    settings: Settings,
) -> Ranking:
    """The first profile is the path's own, and the rest are its trials."""
    patterns = compute_patterns(profiles[0], stacks, freq_mhz, settings, path.statistics, radial.azimuth_deg)
    lineup = line_up(stacks, freq_mhz, settings, profiles[0], radial.azimuth_deg)
    gains = np.array([power(lineup.fields(profile, trial=True)) for profile in profiles[1:]])
    trials_db = figure_of_merit_db(gains, path.statistics.for_frequency(freq_mhz).share, settings.solved_deg)
    fom_db, flat_fom_db = np.array([(curve.fom_db, curve.flat_fom_db) for curve in patterns.curves]).T
    return Ranking(path, radial, patterns, fom_db, flat_fom_db, trials_db, standings(fom_db, trials_db))
