"""Merits with their error bars, and how to compare them.

A merit is worked out again for other grounds and angles that may be the true ones. These are its trials, and a spread
is the rms change over them. Trials are kept, and not only their spreads, because two choices that err together have a
small spread in their difference.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from hfterrain.core.arrays import FloatArray

PARTS = ("terrain", "angles", "soil", "trees", "sideways")


class Doubt(NamedTuple):
    """One cause of error. Different doubts are independent: the map's error at one house is not that at another."""

    part: str
    where: str = ""


@dataclass(frozen=True, eq=False)
class Estimate:
    """The merits of some choices.

    Attributes:
        value_db: [choice].
        changes_db: For each doubt, [trial, choice]: what each of its trials adds to the merit.
        by_counting_db: For each counting of the take-off angles, [choice]: the merit with that counting alone.
    """

    value_db: FloatArray
    changes_db: Mapping[Doubt, FloatArray] = field(default_factory=dict)
    by_counting_db: Mapping[str, FloatArray] = field(default_factory=dict)

    @property
    def spread_parts_db(self) -> dict[str, FloatArray]:
        """One standard deviation for each of PARTS, by choice."""
        variances = {part: np.zeros(self.value_db.size) for part in PARTS}
        for doubt, changes_db in self.changes_db.items():
            variances[doubt.part] += np.mean(changes_db**2, axis=0)
        return {part: np.sqrt(variance) for part, variance in variances.items()}

    @property
    def spread_db(self) -> FloatArray:
        """The root of the sum of the parts' squares, by choice."""
        return np.sqrt(np.sum(np.square(list(self.spread_parts_db.values())), axis=0))

    def combined(self, weights: FloatArray) -> "Estimate":
        """New choices that are weighted sums of these. `weights` is [choice, new choice]."""
        return Estimate(
            self.value_db @ weights,
            {doubt: each @ weights for doubt, each in self.changes_db.items()},
            {counting: each @ weights for counting, each in self.by_counting_db.items()},
        )

    def only(self, choices: Sequence[int]) -> "Estimate":
        """These choices, in this order."""
        return self.combined(np.eye(self.value_db.size)[:, list(choices)])

    def over(self, reference: int) -> "Estimate":
        """What each choice gains over one of them."""
        weights = np.eye(self.value_db.size)
        weights[reference] -= 1
        return self.combined(weights)

    def best(self) -> "Estimate":
        """One choice: that of an operator who switches to whichever of these is best, in each trial afresh."""
        top_db = self.value_db.max(keepdims=True)
        changes_db = {
            doubt: (self.value_db + each).max(axis=1, keepdims=True) - top_db for doubt, each in self.changes_db.items()
        }
        return Estimate(
            top_db, changes_db, {name: each.max(keepdims=True) for name, each in self.by_counting_db.items()}
        )


def side_by_side(estimates: Sequence[Estimate]) -> Estimate:
    """All their choices in one estimate. A doubt that one of them lacks does not change it."""
    trials = {doubt: len(changes_db) for each in estimates for doubt, changes_db in each.changes_db.items()}
    countings = dict.fromkeys(name for each in estimates for name in each.by_counting_db)
    return Estimate(
        np.concatenate([each.value_db for each in estimates]),
        {
            doubt: np.hstack([each.changes_db.get(doubt, np.zeros((count, each.value_db.size))) for each in estimates])
            for doubt, count in trials.items()
        },
        {name: np.concatenate([e.by_counting_db.get(name, e.value_db) for e in estimates]) for name in countings},
    )


def weighted_mean(estimates: Sequence[Estimate], weights: Sequence[float] | FloatArray) -> Estimate:
    """The mean in dB, over several bands and paths, of the same choices. If every weight is zero, all count alike."""
    shares = np.array(weights, float) if any(weights) else np.ones(len(estimates))
    return side_by_side(estimates).combined(np.kron(shares[:, None] / shares.sum(), np.eye(estimates[0].value_db.size)))


@dataclass(frozen=True)
class Standing:
    """How a choice compares with the best. `margin_spread_db` is the spread of `behind_db`."""

    rank: int
    spread_db: float
    behind_db: float
    margin_spread_db: float
    spread_parts_db: Mapping[str, float]

    @property
    def tied(self) -> bool:
        """Whether it is another choice than the best, and cannot be told from it."""
        return self.rank > 1 and self.behind_db <= self.margin_spread_db


def standings(merit: Estimate) -> tuple[Standing, ...]:
    """How each choice stands, in the choices' order."""
    order = np.argsort(-merit.value_db, kind="stable")
    margin, parts_db = merit.over(int(order[0])), merit.spread_parts_db
    rows = zip(np.argsort(order) + 1, merit.spread_db, abs(margin.value_db), margin.spread_db, strict=True)
    return tuple(
        Standing(int(rank), float(spread), float(behind), float(doubt), {p: float(parts_db[p][index]) for p in PARTS})
        for index, (rank, spread, behind, doubt) in enumerate(rows)
    )
