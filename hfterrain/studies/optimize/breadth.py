"""How far each antenna of the best stack can move and stay as good."""

from dataclasses import dataclass

import numpy as np

from hfterrain.core.arrays import BoolArray, IntArray
from hfterrain.studies.optimize.choices import Choice
from hfterrain.studies.optimize.heights import moves
from hfterrain.studies.optimize.question import SearchSpace

BREADTH_DB = 0.5


@dataclass(frozen=True)
class Breadth:
    """One antenna's room to move, with the others held at their best.

    Attributes:
        height_m: Its best height.
        usual_m: The lowest and highest around that at which it loses under BREADTH_DB.
        every_counting_m: The same, but against the best height of each counting of the angles, or None if no height
            is that good under them all.
        safest_m: The height whose greatest loss under any counting is least.
        safest_loss_db: That loss.
    """

    height_m: float
    usual_m: list[float]
    every_counting_m: list[float] | None
    safest_m: float
    safest_loss_db: float


def find_breadths(best: Choice, space: SearchSpace) -> list[Breadth]:
    """For each free antenna, from the top one down."""
    breadths = []
    for antenna in sorted(range(space.fixed.size, space.count), key=lambda antenna: -best.heights[antenna]):
        rows = moves(space, best.heights, antenna)
        heights, merits_db = rows[:, antenna], best.scorer.merits_db(rows)
        own = int(abs(heights - best.heights[antenna]).argmin())
        all_db = np.array([merits_db, *(each.merits_db(rows) for each in best.scorer.by_counting.values())])
        losses_db = (all_db.max(axis=1, keepdims=True) - all_db).max(axis=0)
        safest = int(losses_db.argmin())
        breadths.append(
            Breadth(
                float(space.heights_m[heights[own]]),
                _run_m(space, heights, merits_db >= merits_db[own] - BREADTH_DB, own),
                _run_m(space, heights, losses_db <= BREADTH_DB, safest) if losses_db[safest] <= BREADTH_DB else None,
                float(space.heights_m[heights[safest]]),
                float(losses_db[safest]),
            )
        )
    return breadths


def _run_m(space: SearchSpace, heights: IntArray, is_good: BoolArray, start: int) -> list[float]:
    """The ends of the unbroken run of good heights that holds the one at `start`."""
    good = set(heights[is_good].tolist())
    low = high = int(heights[start])
    while low - 1 in good:
        low -= 1
    while high + 1 in good:
        high += 1
    return space.heights_m[[low, high]].tolist()
