"""Which antenna is best on each band and path?"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hfterrain.antennas.stack import Stack
from hfterrain.core.arrays import FloatArray
from hfterrain.profiles.radials import Radial
from hfterrain.solvers.parallel import Pool
from hfterrain.solvers.settings import Settings
from hfterrain.solvers.sites import Site
from hfterrain.studies.merit.appraisal import Appraisal, appraise
from hfterrain.studies.merit.curves import Curve, Patterns
from hfterrain.studies.merit.estimates import Estimate, Standing, side_by_side, standings
from hfterrain.studies.merit.goal import Case, Goal, SignalPath


@dataclass(frozen=True, eq=False)
class Tower:
    """Stacks that stand at one place, and the paths as they run from there."""

    site: Site
    goal: Goal
    stacks: tuple[Stack, ...]


@dataclass(frozen=True, eq=False)
class Ranking:
    """One band on one path. `merit`, `flat_fom_db`, `standings` and `radials` are in the order of the curves.

    So is `corrections_db`: what the user's corrections added to each merit. It is None where they touch no radial.
    """

    case: Case
    radials: tuple[Radial, ...]
    patterns: Patterns
    merit: Estimate
    flat_fom_db: FloatArray
    standings: tuple[Standing, ...]
    corrections_db: FloatArray | None = None

    @property
    def path(self) -> SignalPath:
        return self.case.path

    @property
    def radial(self) -> Radial:
        """That of the first tower."""
        return self.radials[0]

    @property
    def fom_db(self) -> FloatArray:
        return self.merit.value_db

    @property
    def order(self) -> list[int]:
        """The curves' places, best first."""
        return sorted(range(len(self.standings)), key=lambda index: self.standings[index].rank)


@dataclass(frozen=True, eq=False)
class Rankings:
    """`rankings` go by frequency, then by path, and leave out a band that no stack serves."""

    towers: tuple[Tower, ...]
    settings: Settings
    rankings: tuple[Ranking, ...]
    notes: tuple[str, ...]

    @property
    def site(self) -> Site:
        """The first tower's."""
        return self.towers[0].site

    @property
    def stacks(self) -> tuple[Stack, ...]:
        """Those of every tower. A curve's `index` is its stack's place here."""
        return tuple(stack for tower in self.towers for stack in tower.stacks)

    def tower_of(self, curve: Curve) -> Tower:
        """Where a curve's stack stands."""
        return [tower for tower in self.towers for _ in tower.stacks][curve.index]


def rank_antennas(towers: Sequence[Tower], settings: Settings, pool: Pool, with_spreads: bool = True) -> Rankings:
    """Rank the stacks of all the towers against each other. The towers' goals must have the same bands and targets."""
    appraised = [appraise(t.site, t.stacks, t.goal, settings, pool, with_spreads=with_spreads) for t in towers]
    rankings = []
    for index, case in enumerate(towers[0].goal.cases):
        own = {number: found for number, each in enumerate(appraised) if (found := each.by_case[index])}
        if own:
            rankings.append(_ranking(case, own, towers))
    notes = list(appraised[0].notes)
    for tower, each in zip(towers[1:], appraised[1:], strict=True):
        notes += [f"{tower.site.name}: {note}" for note in each.notes if note not in appraised[0].notes]
    return Rankings(tuple(towers), settings, tuple(rankings), tuple(notes))


def _ranking(case: Case, by_tower: dict[int, Appraisal], towers: Sequence[Tower]) -> Ranking:
    curves, radials = [], []
    for number, each in by_tower.items():
        first = sum(len(tower.stacks) for tower in towers[:number])
        where = f" at {towers[number].site.name}" if number else ""
        curves += [replace(c, title=c.title + where, index=first + c.index) for c in each.patterns.curves]
        assert each.view.radial is not None
        radials += [each.view.radial] * len(each.patterns.curves)
    appraisals = list(by_tower.values())
    merit = side_by_side([each.merit for each in appraisals])
    patterns = replace(appraisals[0].patterns, curves=tuple(curves))
    flat_db = np.concatenate([each.flat_db for each in appraisals])
    corrections_db = None
    if any(each.corrections_db is not None for each in appraisals):
        own_db = [0 * each.flat_db if each.corrections_db is None else each.corrections_db for each in appraisals]
        corrections_db = np.concatenate(own_db)
    return Ranking(case, tuple(radials), patterns, merit, flat_db, standings(merit), corrections_db)
