"""Patterns over a profile, as HFTA gives them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hfterrain.antennas.stack import Stack
from hfterrain.core.arrays import FloatArray
from hfterrain.elevation_stats import BandStatistics, PathStatistics, figure_of_merit_db
from hfterrain.profiles.profile import Profile
from hfterrain.solvers.lineup import decibels, line_up, power
from hfterrain.solvers.settings import Settings


@dataclass(frozen=True, eq=False)
class Curve:
    """One stack's gain by elevation, over the terrain and over flat ground.

    With no statistics there is no figure of merit. Wire models have `impedance_ohm` for each feed of each bay.
    """

    stack: Stack
    gain_dbi: FloatArray
    flat_gain_dbi: FloatArray
    fom_db: float | None
    flat_fom_db: float | None
    impedance_ohm: tuple[tuple[complex, ...], ...]


@dataclass(frozen=True, eq=False)
class Patterns:
    """The curves of all the stacks over one profile at one frequency, in the order given."""

    profile: Profile
    freq_mhz: float
    elevation_deg: FloatArray
    curves: tuple[Curve, ...]
    statistics: BandStatistics | None
    notes: tuple[str, ...]


def compute_patterns(
    profile: Profile,
    stacks: Sequence[Stack],
    freq_mhz: float,
    settings: Settings,
    statistics: PathStatistics | None = None,
    azimuth_deg: float | None = None,
) -> Patterns:
    """`azimuth_deg` is the profile's bearing, which matters only to antennas with a fixed heading."""
    lineup = line_up(tuple(stacks), freq_mhz, settings, profile, azimuth_deg)
    band = statistics.for_frequency(freq_mhz) if statistics else None
    gains, shown = np.stack((power(lineup.fields(profile)), lineup.flat_gain), axis=1), settings.elevation_deg.size
    merits_db = (
        figure_of_merit_db(gains, band.share, settings.solved_deg).tolist() if band else [(None, None)] * len(stacks)
    )
    curves = tuple(
        Curve(stack, gain_dbi[:shown], flat_dbi[:shown], fom_db, flat_fom_db, fed.impedance_ohm)
        for stack, (gain_dbi, flat_dbi), (fom_db, flat_fom_db), fed in zip(
            stacks, decibels(gains), merits_db, lineup.fed, strict=True
        )
    )
    notes = (*lineup.notes_over(profile), *(band.notes if band else ()))
    return Patterns(profile, freq_mhz, settings.elevation_deg, curves, band, notes)
