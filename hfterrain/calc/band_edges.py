"""The solver's check of a vertical that is to cover a band."""

import math
from dataclasses import dataclass

from scipy.optimize import brentq

from hfterrain.calc.boyer import EDGE_SWR, BroadMonopole
from hfterrain.calc.cutting import PlainWire
from hfterrain.calc.resonance import Check, check_model, feed_ohm
from hfterrain.calc.straight import FATTEST_WAVES, ON_PERFECT_GROUND, Conductor
from hfterrain.core.errors import InputError
from hfterrain.core.units import wavelength_m

THINNEST_WIRE_M = 0.001


@dataclass(frozen=True)
class CheckedEdges:
    """The solver's vertical. `edge_swr` is on a line of `line_ohm`, which is the resistance at resonance."""

    diameter_m: float
    height_m: float
    line_ohm: float
    edge_swr: tuple[float, float]
    check: Check


@dataclass(frozen=True)
class _Vertical:
    band: BroadMonopole
    wire: PlainWire
    line_ohm: float

    def edge_swr(self, height_m: float) -> tuple[float, float]:
        model = self.wire.model(height_m)
        edges_ohm = (feed_ohm(model, freq_mhz) for freq_mhz in (self.band.low_mhz, self.band.high_mhz))
        low, high = (abs((ohm - self.line_ohm) / (ohm + self.line_ohm)) for ohm in edges_ohm)
        return (1 + low) / (1 - low), (1 + high) / (1 - high)

    def balanced_height_m(self) -> float:
        """The height at which the SWR is the same at both edges."""

        def imbalance(height_m: float) -> float:
            low, high = self.edge_swr(height_m)
            return math.log(low / high)

        return float(brentq(imbalance, 0.7 * self.wire.wave_m, 1.1 * self.wire.wave_m, rtol=1e-7))


def check_edges(band: BroadMonopole, conductivity_s_m: float, trim: bool = False) -> CheckedEdges:
    """Solve a vertical at the edges of its band, with its height set to give the same SWR at both.

    Args:
        band: The design.
        conductivity_s_m: That of its metal.
        trim: Use the least diameter that the solver finds to cover the band, in place of the formula's. Neither is
            taken below 1 mm.
    """

    def vertical_of(diameter_m: float) -> _Vertical:
        wire = PlainWire(band.freq_mhz, Conductor(diameter_m, conductivity_s_m), ON_PERFECT_GROUND)
        return _Vertical(band, wire, feed_ohm(wire.model(wire.resonant_length_m()), band.freq_mhz).real)

    def excess_swr(log_diameter: float) -> float:
        vertical = vertical_of(math.exp(log_diameter))
        return max(vertical.edge_swr(vertical.balanced_height_m())) - EDGE_SWR

    diameter_m = THINNEST_WIRE_M if trim else max(band.diameter_m, THINNEST_WIRE_M)
    if trim and excess_swr(math.log(diameter_m)) > 0:
        fattest = math.log(0.999 * FATTEST_WAVES * wavelength_m(band.freq_mhz))
        if excess_swr(fattest) > 0:
            raise InputError("The solver finds no slender vertical that covers this band. Narrow the band.")
        diameter_m = math.exp(brentq(excess_swr, math.log(diameter_m), fattest, xtol=1e-4))
    vertical = vertical_of(diameter_m)
    height_m = vertical.balanced_height_m()
    check = check_model(vertical.wire.model(height_m))
    return CheckedEdges(diameter_m, height_m, vertical.line_ohm, vertical.edge_swr(height_m), check)
