"""The finalists of a search, with their figures computed as `site` computes them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hfterrain.antennas.stack import Stack
from hfterrain.core.arrays import FloatArray, IntArray
from hfterrain.solvers.parallel import Pool
from hfterrain.solvers.settings import Settings
from hfterrain.solvers.sites import Site
from hfterrain.studies.merit.appraisal import appraise
from hfterrain.studies.merit.estimates import Estimate, weighted_mean
from hfterrain.studies.merit.goal import Goal
from hfterrain.studies.optimize.positions import Reopen
from hfterrain.studies.optimize.question import SearchSpace
from hfterrain.studies.optimize.scoring import Scorer
from hfterrain.studies.optimize.spots import Spots


@dataclass(frozen=True, eq=False)
class Candidate:
    """A place to search. With `spots`, the tower moves among them, and `reopen` gives the ground around far ones."""

    site: Site
    goal: Goal
    spots: Spots | None = None
    reopen: Reopen | None = None
    exhaustive: bool = False


@dataclass(frozen=True, eq=False)
class Choice:
    """One stack at one site.

    Attributes:
        candidate: The place that was searched, with its goal.
        site: The spot itself.
        stack: The antennas.
        heights: Their indices among the search's heights.
        scorer: Rates any other stack at the same spot.
        merits: For each of the goal's cases.
        flat_merits_db: The same over flat ground.
        setting_gain: [case, switch setting, whole degree].
        notes: On the spot's ground.
    """

    candidate: Candidate
    site: Site
    stack: Stack
    heights: IntArray
    scorer: Scorer
    merits: tuple[Estimate, ...]
    flat_merits_db: FloatArray
    setting_gain: FloatArray
    notes: tuple[str, ...]

    @property
    def merit(self) -> Estimate:
        """The weighted mean over the cases."""
        return weighted_mean(self.merits, self.candidate.goal.weights)

    @property
    def fom_db(self) -> float:
        return float(np.concatenate([each.value_db for each in self.merits]) @ self.candidate.goal.weights)

    @property
    def flat_fom_db(self) -> float:
        return float(self.flat_merits_db @ self.candidate.goal.weights)

    @property
    def top_m(self) -> float:
        """The height of its highest antenna, which is what a tower costs."""
        return max(bay.height_m for bay in self.stack.bays)


@dataclass(frozen=True, eq=False)
class Judge:
    """Solves stacks whole at one spot. Unlike the scorer, it has the true coupling of wire models."""

    candidate: Candidate
    site: Site
    scorer: Scorer
    space: SearchSpace
    settings: Settings
    pool: Pool

    def choices(self, rows: Sequence[IntArray] | IntArray, with_spreads: bool = True) -> list[Choice]:
        """A choice for each row of height indices."""
        stacks = [self.space.stack(self.space.heights_m[row]) for row in rows]
        every_setting = [setting for stack in stacks for setting in self.space.settings_of(stack)]
        count = len(every_setting) // len(stacks)
        found = appraise(
            self.site,
            every_setting,
            self.candidate.goal,
            self.settings,
            self.pool,
            with_spreads=with_spreads,
            checked=False,
            settings_a_choice=count,
            title="Checking the finalists",
        )
        cases = [each for each in found.by_case if each]
        return [
            Choice(
                self.candidate,
                self.site,
                stack,
                row,
                self.scorer,
                tuple(each.merit.only([index]) for each in cases),
                np.array([each.flat_db[index] for each in cases]),
                np.array([each.degree_gain[index * count : (index + 1) * count] for each in cases]),
                found.notes,
            )
            for index, (stack, row) in enumerate(zip(stacks, rows, strict=True))
        ]
