"""The merit of any stack at one spot, from one solve for each band and path.

Fields add, so a stack's figure of merit is a sum over its pairs of antennas, divided by a like sum for the power that
it radiates. With those pairs tabulated, a stack costs a few additions.
"""

import functools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hfterrain.antennas.feeding import resistance_matrix
from hfterrain.antennas.stack import Stack
from hfterrain.core.arrays import ComplexArray, FloatArray, IntArray
from hfterrain.core.jit import kernel
from hfterrain.elevation_stats import ELEVATION_DEG, merit_weights
from hfterrain.profiles.profile import Profile
from hfterrain.solvers.lineup import line_up
from hfterrain.solvers.settings import Settings
from hfterrain.studies.optimize.question import Goal, SearchSpace


@dataclass(frozen=True, eq=False)
class Scorer:
    """`weighted` and `radiated` are [height, height, case]. With a switch box, `weighted` has each pair's result."""

    weighted: FloatArray
    radiated: FloatArray
    weights: FloatArray
    switch_box: bool

    def merits_db(self, stacks: IntArray) -> FloatArray:
        """For rows of height indices."""
        if self.switch_box:
            return 10 * np.log10(self.weighted[stacks[:, 0], stacks[:, 1]] + 1e-30) @ self.weights
        return _in_phase_merits_db(self.weighted, self.radiated, self.weights, np.ascontiguousarray(stacks, np.int16))


@functools.cache
def degree_weights(settings: Settings) -> FloatArray:
    """[whole degree, solved angle]: averages a pattern's power over each one-degree bin."""
    return merit_weights(np.eye(ELEVATION_DEG.size), settings.solved_deg)


def height_fields(
    profile: Profile, azimuth_deg: float, freq_mhz: float, space: SearchSpace, settings: Settings
) -> ComplexArray:
    """[polarisation, height, elevation], for one antenna alone at each height."""
    return line_up(_singles(space), freq_mhz, settings, profile, azimuth_deg, checked=False).fields(profile)


def make_scorer(fields: Sequence[ComplexArray], goal: Goal, space: SearchSpace, settings: Settings) -> Scorer:
    """From the `height_fields` of each case."""
    weighted, radiated = [], []
    for (freq_mhz, _), share, field in zip(goal.cases, goal.shares, fields, strict=True):
        radiated.append(_resistances(space, freq_mhz))
        if space.switch_box:
            weighted.append(_switched(field, radiated[-1], share, degree_weights(settings)))
        else:
            weighted.append(_pair_powers(field, share @ degree_weights(settings)))
    return Scorer(np.stack(weighted, axis=2), np.stack(radiated, axis=2), goal.weights, space.switch_box)


def _pair_powers(field: ComplexArray, angle_weights: FloatArray) -> FloatArray:
    used = angle_weights > 0
    return sum(((each * angle_weights[used]) @ each.conj().T).real for each in field[:, :, used])  # type: ignore[return-value]


def _switched(field: ComplexArray, mutual: FloatArray, share: FloatArray, bins: FloatArray) -> FloatArray:
    total = np.zeros(mutual.shape)
    for degree_share, angle_weights in zip(share, bins, strict=True):
        pair = _pair_powers(field, angle_weights)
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
