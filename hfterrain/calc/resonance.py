"""Where the solver finds a model resonant."""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass

from scipy.optimize import brentq

from hfterrain.antennas.mom.checks import check_solution
from hfterrain.antennas.mom.model import WireModel
from hfterrain.antennas.mom.solver import solve

FREQUENCY_REACH = 0.3


def feed_ohm(model: WireModel, freq_mhz: float) -> complex:
    """The impedance at the model's first feed, by the solver."""
    return complex(solve(model, freq_mhz).impedance_ohm[0])


def nearest_resonance(reactance: Callable[[float], float], start: float, step: float, reach: float) -> float | None:
    """The value nearest `start` at which a reactance rises through zero, if there is one within `reach`.

    It falls through zero at an anti-resonance, and that can lie close by, so the search goes out in small steps.
    """
    reactance = functools.cache(reactance)
    likely = -1 if reactance(start) > 0 else 1
    near = 0.0
    while near < reach:
        far = min(reach, near + max(step, near / 8))
        for side in (likely, -likely):
            low, high = sorted((start + side * near, start + side * far))
            if bracket := _rising_bracket(reactance, low, high):
                return float(brentq(reactance, *bracket, xtol=1e-5 * step))
        near = far
    return None


def _rising_bracket(reactance: Callable[[float], float], low: float, high: float) -> tuple[float, float] | None:
    """A fall may hide a resonance with an anti-resonance just above it, so the steeper half is searched further."""
    spans = [(low, high)]
    for _ in range(7):
        for low, high in spans:
            if reactance(low) <= 0 < reactance(high):
                return low, high
        low, high = min(spans, key=lambda span: reactance(span[1]) - reactance(span[0]))
        if reactance(high) >= reactance(low):
            break
        spans = [(low, (low + high) / 2), ((low + high) / 2, high)]
    return None


@dataclass(frozen=True)
class Resonance:
    """`bandwidth_mhz` is the span within an SWR of 2 on a line that matches `resistance_ohm`."""

    freq_mhz: float
    resistance_ohm: float
    efficiency: float
    bandwidth_mhz: float


@dataclass(frozen=True)
class BandCheck:
    """The feed impedance at the wanted frequency, and the nearest resonance."""

    freq_mhz: float
    impedance_ohm: complex
    resonance: Resonance | None


@dataclass(frozen=True)
class Check:
    """What the solver makes of a design: its result on each band, and any warnings."""

    model: WireModel
    bands: tuple[BandCheck, ...]
    notes: tuple[str, ...]


def check_model(model: WireModel) -> Check:
    """Solve a model at each of its frequencies, and find the resonance nearest to each."""
    bands, notes = [], []
    for freq_mhz in model.freqs_mhz:
        solution = solve(model, freq_mhz)
        bands.append(BandCheck(freq_mhz, complex(solution.impedance_ohm[0]), _resonance_near(model, freq_mhz)))
        notes += [*solution.notes, *check_solution(solution)]
    return Check(model, tuple(bands), tuple(notes))


def _resonance_near(model: WireModel, wanted_mhz: float) -> Resonance | None:
    freq_mhz = nearest_resonance(
        lambda freq_mhz: feed_ohm(model, freq_mhz).imag, wanted_mhz, 0.005 * wanted_mhz, FREQUENCY_REACH * wanted_mhz
    )
    if freq_mhz is None:
        return None
    solution = solve(model, freq_mhz)
    impedance_ohm, shift_mhz = complex(solution.impedance_ohm[0]), 1e-4 * freq_mhz
    slope_ohm_mhz = abs(feed_ohm(model, freq_mhz + shift_mhz) - impedance_ohm) / shift_mhz
    # The SWR is 2 where the reactance is R/√2, on either side.
    bandwidth_mhz = math.sqrt(2) * impedance_ohm.real / slope_ohm_mhz
    return Resonance(freq_mhz, impedance_ohm.real, float(solution.efficiency), bandwidth_mhz)
