"""Two feed lines from one junction that give two elements the wanted currents, after R. Lewallen, W7EL.

A lossless line of impedance Z0 and length θ that delivers I into Z has I·(Z·cos θ + j·Z0·sin θ) at its input.
Both inputs are the junction, and each element's Z includes its coupling to the other at the wanted currents.
"""

import cmath
import itertools
import math
from dataclasses import dataclass

import numpy as np

from hfterrain.core.errors import InputError

# Single cables, and pairs of them in parallel.
USUAL_LINES_OHM = (50.0, 75.0, 93.0, 37.5, 25.0)


@dataclass(frozen=True)
class ElementPair:
    """Each self impedance is that with the other element open."""

    first_ohm: complex
    second_ohm: complex
    mutual_ohm: complex

    def __post_init__(self) -> None:
        if min(self.first_ohm.real, self.second_ohm.real) <= 0:
            raise InputError("An element's own resistance must be above zero, for it radiates. Check `self`.")
        most_ohm = math.sqrt(self.first_ohm.real * self.second_ohm.real)
        if abs(self.mutual_ohm.real) >= most_ohm:
            raise InputError(
                f"A mutual resistance of {self.mutual_ohm.real:g} Ω would let the array create power: with these "
                f"elements it must be smaller than {most_ohm:.4g} Ω. Check that self and mutual are not swapped."
            )

    def driven_ohm(self, ratio: complex) -> tuple[complex, complex]:
        """What each element presents when the second carries `ratio` times the current of the first."""
        return self.first_ohm + self.mutual_ohm * ratio, self.second_ohm + self.mutual_ohm / ratio


@dataclass(frozen=True)
class PhasingLines:
    """`any_length` marks a symmetrical feed, where adding the same to both lines changes no current ratio."""

    impedances_ohm: tuple[float, float]
    lengths_deg: tuple[float, float]
    junction_ohm: complex
    any_length: bool = False

    def reaching(self, span_deg: float) -> "PhasingLines":
        """With half waves added to both lines until together they cover `span_deg` of cable."""
        extra_deg = 180 * max(0, math.ceil((span_deg - sum(self.lengths_deg)) / 360))
        first_deg, second_deg = self.lengths_deg
        lengths_deg = (first_deg + extra_deg, second_deg + extra_deg)
        return PhasingLines(self.impedances_ohm, lengths_deg, self.junction_ohm, self.any_length)


def design_lines(pair: ElementPair, ratio: complex, lines_ohm: tuple[float, float]) -> tuple[PhasingLines, ...]:
    """Find the lengths of two lines from one junction that give the elements the wanted currents.

    Args:
        pair: The elements' self and mutual impedances.
        ratio: The second element's current over the first's.
        lines_ohm: The impedance of the line to each.

    Returns:
        Every solution, the shortest first. The first line is under 180° long and the second under 360°.

    Raises:
        InputError: If there is none. The message names the usual cables that would work.
    """
    if solutions := _solutions(pair, ratio, lines_ohm):
        return solutions
    usual = list(itertools.product(USUAL_LINES_OHM, repeat=2))
    usual.sort(key=lambda both: (max(map(USUAL_LINES_OHM.index, both)), both[0] != both[1]))
    others = [f"`line` {a:g}" + f",{b:g}" * (a != b) for a, b in usual if _solutions(pair, ratio, (a, b))]
    cure = f"These work: {'; '.join(others[:3])}." if others else "No usual cable does: feed it through an L network."
    raise InputError(
        f"There is no solution with lines of {lines_ohm[0]:g} Ω and {lines_ohm[1]:g} Ω: at no lengths do they need "
        f"the same voltage at the junction to deliver these currents. {cure}"
    )


def criticality(pair: ElementPair, lines: PhasingLines) -> float:
    """The share by which the current ratio moves when either line is a degree too long."""

    def ratio(*errors_deg: float) -> complex:
        first, second = (math.radians(a + b) for a, b in zip(lines.lengths_deg, errors_deg, strict=True))
        own_first = pair.first_ohm * math.cos(first) + 1j * lines.impedances_ohm[0] * math.sin(first)
        own_second = pair.second_ohm * math.cos(second) + 1j * lines.impedances_ohm[1] * math.sin(second)
        return (own_first - pair.mutual_ohm * math.cos(second)) / (own_second - pair.mutual_ohm * math.cos(first))

    return max(abs(ratio(*errors_deg) / ratio(0, 0) - 1) for errors_deg in ((1, 0), (0, 1)))


def _solutions(pair: ElementPair, ratio: complex, lines_ohm: tuple[float, float]) -> tuple[PhasingLines, ...]:
    """As a line grows, its input voltage traces an ellipse about zero. The solutions are where the two cross."""
    loads_ohm = pair.driven_ohm(ratio)
    ellipses = [
        np.array([[voltage.real for voltage in axes], [voltage.imag for voltage in axes]])
        for axes in ((loads_ohm[0], 1j * lines_ohm[0]), (ratio * loads_ohm[1], 1j * ratio * lines_ohm[1]))
    ]
    # An element that takes no power has a flat ellipse, so it is the fuller one that is inverted.
    swapped = abs(np.linalg.det(ellipses[1])) > abs(np.linalg.det(ellipses[0]))
    fuller, other = ellipses[::-1] if swapped else ellipses
    mapping = np.linalg.solve(fuller, other)
    angles, any_length = _unstretched_directions(mapping)
    found = []
    for angle in angles:
        x, y = mapping @ (math.cos(angle), math.sin(angle))
        first, second = (angle, math.atan2(y, x)) if swapped else (math.atan2(y, x), angle)
        half_waves_deg = 180 * math.floor(round(math.degrees(first), 7) / 180)
        lengths_deg = (_within_a_wave(first, half_waves_deg), _within_a_wave(second, half_waves_deg))
        junction_ohm = _junction_ohm(loads_ohm, ratio, lines_ohm, lengths_deg)
        found.append(PhasingLines(lines_ohm, lengths_deg, junction_ohm, any_length))
    return tuple(sorted(found, key=lambda lines: sum(lines.lengths_deg)))


def _within_a_wave(angle_rad: float, less_deg: float) -> float:
    return round(math.degrees(angle_rad) - less_deg, 7) % 360


def _unstretched_directions(mapping: np.ndarray) -> tuple[tuple[float, ...], bool]:
    """The angles of the unit vectors whose length the matrix keeps, and whether it keeps them all."""
    (xx, xy), (_, yy) = mapping.T @ mapping
    # The squared length, less one, is mean + swing·cos(2·angle − peak).
    mean = (xx + yy) / 2 - 1
    swing, peak = cmath.polar(complex((xx - yy) / 2, xy))
    if max(abs(mean), swing) < 1e-7:
        return (math.pi / 2,), True
    if abs(mean) > swing:
        return (), False
    offset = math.acos(-mean / swing)
    return ((peak - offset) / 2, (peak + offset) / 2), False


def _junction_ohm(
    loads_ohm: tuple[complex, complex], ratio: complex, lines_ohm: tuple[float, float], lengths_deg: tuple[float, float]
) -> complex:
    volts, amperes = 0j, 0j
    for current, load_ohm, line_ohm, length_deg in zip((1, ratio), loads_ohm, lines_ohm, lengths_deg, strict=True):
        cosine, sine = math.cos(math.radians(length_deg)), math.sin(math.radians(length_deg))
        volts = current * (load_ohm * cosine + 1j * line_ohm * sine)
        amperes += current * (cosine + 1j * load_ohm / line_ohm * sine)
    return volts / amperes
