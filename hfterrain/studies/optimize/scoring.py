"""The merit of any stack at one spot, from one solve for each band and path.

Fields add, so a stack's figure of merit is a sum over its pairs of antennas, divided by a like sum for the power that
it radiates. With those pairs tabulated, a stack costs a few additions.
"""

import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from hfterrain.antennas.feeding import resistance_matrix
from hfterrain.antennas.stack import Stack
from hfterrain.core.arrays import ComplexArray, FloatArray, IntArray
from hfterrain.core.jit import kernel
from hfterrain.elevation_stats import degree_weights
from hfterrain.solvers.fields import solve_view
from hfterrain.solvers.settings import Settings
from hfterrain.solvers.views import View
from hfterrain.studies.merit.goal import Case, Goal
from hfterrain.studies.optimize.question import SearchSpace

_NEGLIGIBLE_SHARE = 1e-6


@dataclass(frozen=True, eq=False)
class Scorer:
    """`weighted` and `radiated` are [height, height, case]. With a switch box, `weighted` has each pair's result.

    `by_counting` has a scorer for each other counting of the take-off angles.
    """

    weighted: FloatArray
    radiated: FloatArray
    weights: FloatArray
    switch_box: bool
    by_counting: Mapping[str, "Scorer"] = field(default_factory=dict)

    def merits_db(self, stacks: IntArray) -> FloatArray:
        """For rows of height indices."""
        if self.switch_box:
            return 10 * np.log10(self.weighted[stacks[:, 0], stacks[:, 1]] + 1e-30) @ self.weights
        return _in_phase_merits_db(self.weighted, self.radiated, self.weights, np.ascontiguousarray(stacks, np.int16))


def pair_merits(
    views: Sequence[View], case: Case, space: SearchSpace, settings: Settings, countings: Sequence[str] = ()
) -> FloatArray:
    """[counting, height, height]: what each pair of heights adds to a stack's merit on one band and path.

    With a switch box, it is each pair's whole merit, as a power ratio. `views` are those of the path's bearings.
    The case's own counting comes first, and then any others that are named.
    """
    weighings = [case.shares, *(case.statistics.others.get(name, case.shares) for name in countings)]
    bins, total = degree_weights(settings.solved_deg), np.zeros((len(weighings), *(space.heights_m.size,) * 2))
    for view, shares in zip(views, np.stack(weighings, axis=1), strict=True):
        if not shares.any() or not case.weight:
            continue
        fields = solve_view(view, _singles(space), case.freq_mhz, settings, checked=False).values
        if space.switch_box:
            total += _switched(fields, _resistances(space, case.freq_mhz), shares, bins)
        else:
            total += [_pair_powers(fields, share @ bins) for share in shares]
    return total


def make_scorer(pairs: Sequence[FloatArray], goal: Goal, space: SearchSpace) -> Scorer:
    """From the `pair_merits` of each case, under one counting."""
    radiated = [_resistances(space, case.freq_mhz) for case in goal.cases]
    return Scorer(np.stack(pairs, axis=2), np.stack(radiated, axis=2), goal.weights, space.switch_box)


def _pair_powers(fields: ComplexArray, angle_weights: FloatArray) -> FloatArray:
    used = angle_weights > 0
    return sum(((each * angle_weights[used]) @ each.conj().T).real for each in fields[:, :, used])  # type: ignore[return-value]


def _switched(fields: ComplexArray, mutual: FloatArray, shares: FloatArray, bins: FloatArray) -> FloatArray:
    """`shares` is [counting, degree], and the result is [counting, upper height, lower height]."""
    total, used = np.zeros((len(shares), *mutual.shape)), shares.max(axis=0) > _NEGLIGIBLE_SHARE
    for degree_share, angle_weights in zip(shares.T[used, :, None, None], bins[used], strict=True):
        pair = _pair_powers(fields, angle_weights)
        upper, lower = np.diag(pair)[:, None], np.diag(pair)
        in_phase = (upper + lower + 2 * pair) / (2 + 2 * mutual)
        out_of_phase = (upper + lower - 2 * pair) / np.maximum(2 - 2 * mutual, 1e-4)
        total += degree_share * np.maximum(np.maximum(upper, lower), np.maximum(in_phase, out_of_phase))
    return total


@functools.lru_cache(maxsize=8)
def _singles(space: SearchSpace) -> tuple[Stack, ...]:
    return tuple(space.stack((height_m,)) for height_m in space.heights_m)


@functools.lru_cache(maxsize=32)
def _resistances(space: SearchSpace, freq_mhz: float) -> FloatArray:
    return resistance_matrix(space.kind, space.heights_m, freq_mhz)


@kernel
def _in_phase_merits_db(
    weighted: FloatArray, radiated: FloatArray, weights: FloatArray, stacks: IntArray
) -> FloatArray:
    merits_db = np.zeros(stacks.shape[0])
    for row in range(stacks.shape[0]):
        for case in range(weights.size):
            sent = total = 1e-30
            for a in range(stacks.shape[1]):
                i = stacks[row, a]
                sent, total = sent + weighted[i, i, case], total + radiated[i, i, case]
                for b in range(a):
                    sent += 2 * weighted[i, stacks[row, b], case]
                    total += 2 * radiated[i, stacks[row, b], case]
            merits_db[row] += weights[case] * 10 * np.log10(sent / total)
    return merits_db
