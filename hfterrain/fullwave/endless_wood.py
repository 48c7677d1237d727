"""The far field of a wood that goes on for ever ahead. Lengths are wavelengths.

Green's theorem is taken with a wave that changes smoothly, over the mesh's level tail, from the plain plane wave v
to the wave that fits the level wood. Beyond that the wood adds nothing. If w rises from 0 to 1 and d is the
difference of the two waves, the tail adds ∫(w″ + 2jk·cos θ·w′)·d·u dA, and all else is weighted by 1 − w.
"""

import numpy as np
from scipy.special import erfc

from hfterrain.core.arrays import ComplexArray, FloatArray
from hfterrain.fullwave.equation import Equation
from hfterrain.fullwave.mesh import Mesh
from hfterrain.fullwave.wood import Columns, gauss_rule
from hfterrain.ground.woods import wave_in_endless_wood

_BEFORE_END = 5.5  # the middle of the change, well clear of the end of the mesh
_WIDTH = 0.7
_WIDTHS_EACH_WAY = 3.5


def close_wood(
    equation: Equation, mesh: Mesh, columns: Columns, field: ComplexArray, angle_rad: FloatArray
) -> tuple[ComplexArray, ComplexArray, ComplexArray]:
    """Account for the wood beyond the mesh.

    Args:
        field: The solved field [source, unknown].

    Returns:
        The level wood's reflection coefficient [angle], referred to the ground at the far end; the field with its tail
        faded out; and what the tail adds to the far field [source, angle].
    """
    cosine, sine = np.cos(angle_rad), np.sin(angle_rad)
    middle = mesh.arc[-1] - _BEFORE_END
    changing = np.flatnonzero(abs(mesh.arc - middle) < _WIDTHS_EACH_WAY * _WIDTH)
    scaled = (mesh.arc[changing, None] - middle) / _WIDTH
    slope = np.exp(-(scaled**2)) / (np.sqrt(np.pi) * _WIDTH)
    along = (4j * np.pi * cosine - 2 * scaled / _WIDTH) * slope * mesh.run[changing, None]
    along *= np.exp(2j * np.pi * (mesh.x[changing, None] * cosine + mesh.z[-1] * sine))  # [node, angle]

    top, added = float(columns.top[-1]), np.zeros((len(field), angle_rad.size), complex)
    for cells in np.unique(columns.cells[changing]).tolist():
        place, weight = gauss_rule(cells)
        reflection, fitting = wave_in_endless_wood(
            sine, complex(mesh.impedance[-1]), columns.contrast, top, top * place
        )
        down = np.exp(2j * np.pi * top * place[:, None] * sine)
        difference = (fitting - down - reflection / down) * (top * weight[:, None])  # [cell, angle]
        chosen = columns.cells[changing] == cells
        unknown = equation.ground[changing[chosen], None] + np.arange(1, cells + 1)
        added += field[:, unknown.ravel()] @ (along[chosen, None] * difference).reshape(unknown.size, -1)
    return reflection, field * (erfc((equation.arc - middle) / _WIDTH) / 2).astype(np.float32), added
