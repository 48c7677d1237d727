"""What is to be optimised: the stacks allowed, and the mix of bands and paths that they are judged on."""

import functools
import math
import re
from dataclasses import dataclass

import numpy as np

from hfterrain.antennas.stack import AntennaType, Bay, Stack
from hfterrain.core.arrays import FloatArray, IntArray
from hfterrain.core.errors import InputError
from hfterrain.core.units import METRES_PER, NUMBER, format_length, parse_length
from hfterrain.studies.paths import SignalPath

MAX_HEIGHTS = 700
MAX_STACK = 8
DEFAULT_SPACING_M = 3.0
SLACK_M = 1e-6
SWITCH_SETTINGS = ("upper alone", "lower alone", "both in phase", "both out of phase")

_DEFAULT_STEP_M = {"m": 0.5, "ft": METRES_PER["ft"]}


@dataclass(frozen=True)
class SearchSpace:
    """Stacks of `count` antennas of one type, of which those at `fixed_m` stay and the rest go from low to high.

    With `switch_box`, a pair is judged by its best setting at each angle.
    """

    kind: AntennaType
    low_m: float
    high_m: float
    unit: str = "m"
    count: int = 1
    least_spacing_m: float = DEFAULT_SPACING_M
    fixed_m: tuple[float, ...] = ()
    step_m: float | None = None
    switch_box: bool = False

    def __post_init__(self) -> None:
        if self.low_m > self.high_m:
            raise InputError("The heights run backwards. Give the lowest first, as in `heights = 10m:40m`.")
        for height_m in (self.low_m, self.high_m, *self.fixed_m):
            self.stack((height_m,))
        if not 1 <= self.count <= MAX_STACK:
            raise InputError(f"A search cannot have {self.count} antennas. Give `stack` from 1 to {MAX_STACK}.")
        if len(self.fixed_m) > self.count:
            raise InputError(
                f"{len(self.fixed_m)} heights are fixed in a stack of {self.count}. Give a larger `stack`."
            )
        if self.switch_box and self.count != 2:
            raise InputError("A switch box chooses between an upper and a lower antenna. Give `stack = 2`.")
        if self.least_spacing_m <= 0 or (self.step_m is not None and self.step_m <= 0):
            raise InputError("The least spacing and the height step must be more than zero.")
        if (self.high_m - self.low_m) / self.grid_step_m >= max(MAX_HEIGHTS, 1000 * (self.step_m is None)):
            raise InputError(f"That step gives over {MAX_HEIGHTS} heights, which is the limit. Give a larger one.")
        if self.fixed_m:
            self.stack(self.fixed_m)
        if self.tightest.size < self.count:
            low, high, spacing = (format_length(m, self.unit) for m in (self.low_m, self.high_m, self.least_spacing_m))
            raise InputError(
                f"{self.count} antennas do not fit between {low} and {high} if they are {spacing} apart. "
                "Give a taller tower, fewer antennas or a smaller `spacing`."
            )

    @property
    def grid_step_m(self) -> float:
        return self.step_m or _DEFAULT_STEP_M[self.unit]

    @functools.cached_property
    def heights_m(self) -> FloatArray:
        """Every height that is tried, with the fixed ones, from the lowest. Stacks are rows of indices into it."""
        steps = np.arange(math.floor((self.high_m - self.low_m) / self.grid_step_m + SLACK_M) + 1)
        return np.unique(np.r_[self.low_m + self.grid_step_m * steps, self.high_m, self.fixed_m].round(9))

    @functools.cached_property
    def fixed(self) -> IntArray:
        return np.searchsorted(self.heights_m, np.array(self.fixed_m) - SLACK_M)

    @functools.cached_property
    def in_range(self) -> IntArray:
        return np.flatnonzero((self.heights_m > self.low_m - SLACK_M) & (self.heights_m < self.high_m + SLACK_M))

    def clear_of(self, others: IntArray) -> IntArray:
        """The heights in range that are far enough from all the others."""
        apart_m = abs(self.heights_m[self.in_range, None] - self.heights_m[others])
        return self.in_range[(apart_m > self.least_spacing_m - SLACK_M).all(axis=1)]

    @functools.cached_property
    def tightest(self) -> IntArray:
        """The fixed antennas, then as many of the others as fit, each as low as it can go."""
        chosen = self.fixed
        while chosen.size < self.count and (room := self.clear_of(chosen)).size:
            chosen = np.append(chosen, room[0])
        return chosen

    def stack(self, heights_m: tuple[float, ...] | FloatArray) -> Stack:
        return Stack.in_phase(self.kind, tuple(sorted(map(float, heights_m), reverse=True)), self.unit)

    def settings_of(self, stack: Stack) -> tuple[Stack, ...]:
        """What the operator can choose from: SWITCH_SETTINGS, or the stack alone."""
        if not self.switch_box:
            return (stack,)
        upper, lower = stack.bays
        reversed_pair = Stack((upper, Bay(lower.kind, lower.height_m, 180.0)), f"{stack.label}*", self.unit)
        return self.stack((upper.height_m,)), self.stack((lower.height_m,)), stack, reversed_pair


@dataclass(frozen=True, eq=False)
class Goal:
    """Merit is the weighted mean, in dB, over every frequency on every path, so that no one case drowns the rest."""

    freqs_mhz: tuple[float, ...]
    paths: tuple[SignalPath, ...]
    freq_weights: tuple[float, ...] = ()
    path_weights: tuple[float, ...] = ()

    @property
    def cases(self) -> list[tuple[float, SignalPath]]:
        return [(freq_mhz, path) for freq_mhz in self.freqs_mhz for path in self.paths]

    @functools.cached_property
    def weights(self) -> FloatArray:
        """Of the cases. They sum to 1."""
        weights = np.outer(
            self.freq_weights or [1.0] * len(self.freqs_mhz), self.path_weights or [1.0] * len(self.paths)
        )
        return weights.ravel() / weights.sum()

    @functools.cached_property
    def shares(self) -> FloatArray:
        """[case, whole degree]"""
        return np.array([path.statistics.for_frequency(freq_mhz).share for freq_mhz, path in self.cases])


def parse_height_range(text: str) -> tuple[float, float, str]:
    """The lowest and highest in metres, and their unit, from `10m:40m` or `30:120ft`."""
    parts = re.split(r":|(?<=[\w'])\s*[-–]", text.strip())
    if len(parts) != 2:
        raise InputError(f"'{text.strip()}' is not a range of heights. Write LOW:HIGH, such as 10m:40m or 30ft:120ft.")
    high = parse_length(parts[1], "height")
    low = parse_length(parts[0] + high.unit * bool(re.fullmatch(NUMBER, parts[0].strip())), "height")
    return low.metres, high.metres, "ft" if high.unit == "ft" else "m"
