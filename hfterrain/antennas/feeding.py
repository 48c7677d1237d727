"""Applying power to a stack of either kind."""

import functools
import itertools
from dataclasses import replace

import numpy as np

from hfterrain.antennas.coupling import mutual_resistance, power_overlap
from hfterrain.antennas.generic import GenericBeam, generic_radiator
from hfterrain.antennas.radiator import FedStack
from hfterrain.antennas.stack import AntennaType, Stack
from hfterrain.core.arrays import FloatArray
from hfterrain.core.errors import InputError
from hfterrain.ground.soil import Ground


def feed_stack(stack: Stack, freq_mhz: float, ground: Ground, checked: bool = True) -> FedStack:
    """`ground` is that under the tower. Unless `checked`, wire models skip their slow self-checks."""
    beams = [bay.kind for bay in stack.bays if isinstance(bay.kind, GenericBeam)]
    if not beams:
        from hfterrain.antennas.wire_stack import feed_wire_stack  # the solver is slow to import

        # Where it points and which bands it is kept for change no current, so such stacks share one solve.
        return feed_wire_stack(replace(stack, heading_deg=None, only_mhz=()), freq_mhz, ground, checked)
    drive = np.exp(1j * np.radians([bay.phase_deg for bay in stack.bays]))
    power = float(len(beams))
    for i, j in itertools.combinations(range(len(beams)), 2):
        if beams[i].polarization == beams[j].polarization:
            spacing_m = np.array(stack.bays[i].height_m - stack.bays[j].height_m)
            mutual = mutual_resistance(_generic_overlap(beams[i], beams[j]), spacing_m, freq_mhz)
            power += 2 * float(mutual) * (drive[i] * drive[j].conjugate()).real
    if power < 1e-4:
        raise InputError(f"The antennas of {stack.label} cancel each other at {freq_mhz:g} MHz. Move them apart.")
    radiators = tuple(
        generic_radiator(beam, bay.height_m, freq_mhz) for beam, bay in zip(beams, stack.bays, strict=True)
    )
    return FedStack(lambda _: radiators, drive / np.sqrt(power))


def resistance_matrix(kind: AntennaType, heights_m: FloatArray, freq_mhz: float) -> FloatArray:
    """For antennas of one type: a stack with drives w radiates wᴴ·matrix·w. For wire models it is an estimate."""
    if isinstance(kind, GenericBeam):
        overlap = _generic_overlap(kind, kind)
    else:
        from hfterrain.antennas.wire_stack import aim

        overlap = aim(kind, freq_mhz).overlap
    spacings_m, which = np.unique(abs(np.subtract.outer(heights_m, heights_m)).round(9), return_inverse=True)
    return mutual_resistance(overlap, spacings_m, freq_mhz)[which].reshape(heights_m.size, heights_m.size)


@functools.cache
def _generic_overlap(first: GenericBeam, second: GenericBeam) -> FloatArray:
    return power_overlap(first.field_in_space, second.field_in_space)
