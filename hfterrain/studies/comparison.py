"""Is it worth it? Each plan's merit against that of what stands today."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from hfterrain.studies.merit.curves import Curve
from hfterrain.studies.merit.estimates import Estimate, side_by_side, weighted_mean
from hfterrain.studies.ranking import Ranking, Rankings

WORTHWHILE_DB = 0.5
"""No operator hears less than this, however sure it is."""


@dataclass(frozen=True, eq=False)
class PlanCase:
    """A plan on one band and path: the `curve` of its best antenna there, and its `merit`."""

    curve: Curve
    merit: Estimate

    @property
    def fom_db(self) -> float:
        return float(self.merit.value_db[0])


@dataclass(frozen=True, eq=False)
class PlanResult:
    """One plan.

    Attributes:
        name: As the user gave it.
        cases: For each ranking, how the plan does, or None if it has no antenna for the band.
        merit: The weighted mean over the bands and paths that it serves, or None if there are none.
        gain: The weighted mean of what it gains over today's plan where both have an antenna, or None if nowhere.
        gains: The same for each ranking.
    """

    name: str
    cases: tuple[PlanCase | None, ...]
    merit: Estimate | None
    gain: Estimate | None
    gains: tuple[Estimate | None, ...]

    @property
    def gain_db(self) -> float | None:
        return float(self.gain.value_db[0]) if self.gain else None

    @property
    def gain_spread_db(self) -> float | None:
        return float(self.gain.spread_db[0]) if self.gain else None

    @property
    def is_clearly_better(self) -> bool:
        """Whether it gains enough to hear, and more than the gain's own spread."""
        gain_db = self.gain_db or 0.0
        return gain_db >= WORTHWHILE_DB and gain_db > (self.gain_spread_db or 0.0)


@dataclass(frozen=True, eq=False)
class Comparison:
    """`plans` are in the user's order, with today's first. `detail` ranks every antenna of them all."""

    detail: Rankings
    plans: tuple[PlanResult, ...]

    @property
    def winner(self) -> PlanResult | None:
        """The plan that gains most, of those that are clearly better. One that gives up a band comes last."""
        better = [plan for plan in self.plans[1:] if plan.is_clearly_better]
        return max(better, key=lambda plan: (not self.bands_lost(plan), plan.gain_db), default=None)

    def bands_lost(self, plan: PlanResult) -> list[float]:
        """The frequencies that today's plan serves, and this one does not."""
        return self._served_only_by(self.plans[0], plan)

    def bands_added(self, plan: PlanResult) -> list[float]:
        """The frequencies that this plan serves, and today's does not."""
        return self._served_only_by(plan, self.plans[0])

    def margin(self, plan: PlanResult, other: PlanResult) -> Estimate | None:
        """What one plan gains over another, where both have an antenna."""
        return _mean(_gains(plan.cases, other.cases), self.detail.rankings)

    def _served_only_by(self, plan: PlanResult, other: PlanResult) -> list[float]:
        rows = zip(self.detail.rankings, plan.cases, other.cases, strict=True)
        return list(dict.fromkeys(ranking.case.freq_mhz for ranking, own, theirs in rows if own and not theirs))


def compare_plans(detail: Rankings, plans: Sequence[tuple[str, Mapping[int, Sequence[float]]]]) -> Comparison:
    """Set plans against the first.

    Args:
        detail: The ranking of every stack in the plans.
        plans: Each plan's name and stacks. A stack is its index in `detail.stacks`, with the frequencies at which
            this plan uses it.
    """
    all_cases = [tuple(_plan_case(ranking, stacks) for ranking in detail.rankings) for _, stacks in plans]
    results = []
    for (name, _), cases in zip(plans, all_cases, strict=True):
        merit = _mean([case.merit if case else None for case in cases], detail.rankings)
        gains = _gains(cases, all_cases[0])
        results.append(PlanResult(name, cases, merit, _mean(gains, detail.rankings), gains))
    return Comparison(detail, tuple(results))


def difference(one: Estimate, other: Estimate) -> Estimate:
    """One merit less another, trial by trial."""
    return side_by_side([one, other]).combined(np.array([[1.0], [-1.0]]))


def _plan_case(ranking: Ranking, stacks: Mapping[int, Sequence[float]]) -> PlanCase | None:
    curves = ranking.patterns.curves
    own = [place for place, curve in enumerate(curves) if ranking.case.freq_mhz in stacks.get(curve.index, ())]
    if not own:
        return None
    return PlanCase(curves[max(own, key=lambda place: ranking.fom_db[place])], ranking.merit.only(own).best())


def _gains(cases: Sequence[PlanCase | None], others: Sequence[PlanCase | None]) -> tuple[Estimate | None, ...]:
    pairs = zip(cases, others, strict=True)
    return tuple(difference(own.merit, other.merit) if own and other else None for own, other in pairs)


def _mean(estimates: Sequence[Estimate | None], rankings: Sequence[Ranking]) -> Estimate | None:
    known = [(each, ranking.case.weight) for each, ranking in zip(estimates, rankings, strict=True) if each]
    return weighted_mean([each for each, _ in known], [weight for _, weight in known]) if known else None
