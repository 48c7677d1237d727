"""What each metre of a wire adds by what it is made of."""

import cmath
import math
from functools import lru_cache

import numpy as np
from scipy.special import ive

from hfterrain.antennas.mom.mesh import Mesh
from hfterrain.antennas.mom.model import Wire, WireModel
from hfterrain.core.arrays import ComplexArray
from hfterrain.ground.soil import VACUUM_PERMITTIVITY_F_M

_VACUUM_PERMEABILITY_H_M = 4e-7 * math.pi


def element_impedances_ohm(model: WireModel, mesh: Mesh, freq_mhz: float) -> tuple[ComplexArray, ComplexArray]:
    """For each element, what opposes its current, and what opposes the change in current from end to end."""
    per_metre = np.array([(_series_ohm_m(wire, freq_mhz), _sleeve_ohm_m(wire, freq_mhz)) for wire in model.wires])
    return per_metre[mesh.wire, 0] * mesh.length_m, per_metre[mesh.wire, 1] / mesh.length_m


def _series_ohm_m(wire: Wire, freq_mhz: float) -> complex:
    """The metal's own impedance, and any distributed loads."""
    metal = _skin_ohm_m(wire.radius_m, wire.conductivity_s_m, wire.permeability, freq_mhz)
    return metal + sum(circuit.impedance_ohm(freq_mhz) for circuit in wire.per_metre)


@lru_cache(maxsize=256)
def _skin_ohm_m(radius_m: float, conductivity_s_m: float, permeability: float, freq_mhz: float) -> complex:
    """A solid round conductor, exact from direct current to a thin skin."""
    if conductivity_s_m == math.inf:
        return 0j
    decay_per_m = cmath.sqrt(2e6j * math.pi * freq_mhz * _VACUUM_PERMEABILITY_H_M * permeability * conductivity_s_m)
    depths = decay_per_m * radius_m
    crowding = complex(ive(0, depths) / ive(1, depths)) if abs(depths) < 1e6 else 1
    return decay_per_m * crowding / (2 * math.pi * radius_m * conductivity_s_m)


def _sleeve_ohm_m(wire: Wire, freq_mhz: float) -> complex:
    """Insulation lowers the potential that a charge gives its wire. This is the change in 1/jωC, for C per metre."""
    if wire.insulation is None:
        return 0j
    weakening = (1 - 1 / wire.insulation.permittivity) * math.log(wire.insulation.outer_radius_m / wire.radius_m)
    return -weakening / (2 * math.pi * VACUUM_PERMITTIVITY_F_M * 2e6j * math.pi * freq_mhz)
