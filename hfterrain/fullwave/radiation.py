"""From the solved field to the far field.

Green's theorem is taken with the plane wave that already fits level ground at the far end of the profile. The endless
ground ahead then adds nothing, and the sum runs only over ground that differs from it.
"""

import numpy as np

from hfterrain.core.arrays import ComplexArray, FloatArray
from hfterrain.fullwave.kernels.far_field import CHUNK, subtract_far_field
from hfterrain.fullwave.kernels.lanes import LANES


class Sky:
    """The directions of a pattern, each with the wave that level ground at the far end reflects into it."""

    def __init__(self, angle_rad: FloatArray, reflection: ComplexArray, level: float) -> None:
        """`reflection` [angle] is that of ground which lies `level` wavelengths above the origin."""
        self._count = angle_rad.size
        self._cosine = np.zeros(-(-self._count // LANES) * LANES)
        self._cosine[: self._count] = np.cos(angle_rad)
        self._angles = np.zeros((5, self._cosine.size), np.float32)
        self._angles[0] = self._cosine
        sine = np.sin(angle_rad)
        turns = np.arctan2(reflection.imag, reflection.real) / (2 * np.pi) + 2 * level * sine
        self._angles[1:4, : self._count] = sine, abs(reflection), turns - np.rint(turns)

    def far_field(self, points: FloatArray, strengths: ComplexArray) -> ComplexArray:
        """The far field [source, angle] of the waves of a table of points, with `strengths` [source, point]."""
        far = np.zeros((strengths.shape[0], self._cosine.size), np.complex64)
        waves = np.empty((CHUNK, self._cosine.size), np.complex64)
        subtract_far_field(points, strengths, self._cosine, self._angles, far, waves)
        return far[:, : self._count] * np.complex128(-4j)
