"""Patterns over a profile, as HFTA gives them."""

from collections.abc import Sequence
from dataclasses import dataclass

from hfterrain.antennas.stack import Stack
from hfterrain.core.arrays import FloatArray
from hfterrain.elevation_stats import BandStatistics, figure_of_merit_db
from hfterrain.profiles.profile import Profile
from hfterrain.solvers.fields import Fields
from hfterrain.solvers.lineup import decibels
from hfterrain.solvers.settings import Settings

_MUCH_UNSEEN = 0.3


@dataclass(frozen=True, eq=False)
class Curve:
    """One stack's gain by elevation, over the terrain and over flat ground.

    With no statistics there is no figure of merit. Wire models have `impedance_ohm` for each feed of each bay.
    `title` tells it from the study's other stacks, and `index` is its place among them, which sets its colour.
    """

    stack: Stack
    gain_dbi: FloatArray
    flat_gain_dbi: FloatArray
    fom_db: float | None
    flat_fom_db: float | None
    impedance_ohm: tuple[tuple[complex, ...], ...]
    title: str
    index: int


@dataclass(frozen=True, eq=False)
class Patterns:
    """The curves of the stacks that serve one frequency, over one profile, in the order given."""

    profile: Profile
    freq_mhz: float
    elevation_deg: FloatArray
    curves: tuple[Curve, ...]
    statistics: BandStatistics | None
    notes: tuple[str, ...]


def stack_title(stack: Stack) -> str:
    """The stack as it was typed, with its heading if that is fixed."""
    return stack.label if stack.heading_deg is None else f"{stack.label} facing {stack.heading_deg:g}°"


def serving(stacks: Sequence[Stack], freq_mhz: float) -> dict[int, Stack]:
    """The stacks that are used on a frequency, by their places in the list."""
    return {index: stack for index, stack in enumerate(stacks) if stack.serves(freq_mhz)}


def make_patterns(
    fields: Fields,
    profile: Profile,
    stacks: dict[int, Stack],
    freq_mhz: float,
    settings: Settings,
    statistics: BandStatistics | None,
) -> Patterns:
    """Turn the fields of the `serving` stacks into curves, each with its merit along this one profile."""
    shown, curves = settings.elevation_deg.size, []
    rows = zip(stacks.items(), fields.gain, fields.flat_gain, fields.impedance_ohm, strict=True)
    for (index, stack), gain, flat_gain, impedance_ohm in rows:
        fom_db = flat_fom_db = None
        if statistics:
            fom_db = float(figure_of_merit_db(gain, statistics.share, settings.solved_deg))
            flat_fom_db = float(figure_of_merit_db(flat_gain, statistics.share, settings.solved_deg))
        own_dbi, flat_dbi = decibels(gain[:shown]), decibels(flat_gain[:shown])
        curves.append(Curve(stack, own_dbi, flat_dbi, fom_db, flat_fom_db, impedance_ohm, stack_title(stack), index))
    notes = (*fields.notes, *(statistics.notes if statistics else ()))
    top_deg = settings.max_elevation_deg
    if statistics and top_deg == Settings().max_elevation_deg and statistics.above_share > _MUCH_UNSEEN:
        notes += (
            f"Much of the {statistics.band} signal leaves above {top_deg:g}°. The merit counts it, but the "
            "patterns end there. To see them whole, add `max_elevation = 90`.",
        )
    return Patterns(profile, freq_mhz, settings.elevation_deg, tuple(curves), statistics, notes)
