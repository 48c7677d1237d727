"""The far field of a table of points, with its reflection in level ground."""

import math

from hfterrain.core.arrays import ComplexArray, FloatArray
from hfterrain.core.jit import lean_kernel
from hfterrain.fullwave.kernels.far_blocks import subtract_product
from hfterrain.fullwave.kernels.lanes import LANES, load, nearest_whole, pair, polynomial, repeat, store
from hfterrain.fullwave.kernels.waves import (
    A_IMAG,
    A_REAL,
    B_IMAG,
    B_REAL,
    C_IMAG,
    C_REAL,
    COSINE,
    FRACTION,
    HEIGHT,
    SINE,
    WHOLE,
)

CHUNK = 16
"""Points that share an origin, which keeps their phases small enough for single precision."""


@lean_kernel
def subtract_far_field(
    points: FloatArray,
    strengths: ComplexArray,
    cosine: FloatArray,
    angles: FloatArray,
    far: ComplexArray,
    waves: ComplexArray,
) -> None:
    """far -= strengths @ (each point's plane wave towards each angle, plus its reflection).

    Far off, a point's wave is proportional to a + j·(b·cos θ + c·sin θ), and that is the factor used here.

    Args:
        points: A table of points.
        strengths: [source, point].
        cosine: [angle], in double precision.
        angles: [5, angle] with the cosine, the sine, the size of the reflection and its phase in turns, and scratch.
        far: [source, angle]. The angles fill whole lanes.
        waves: A work table [CHUNK, angle].
    """
    for start in range(0, points.shape[1], CHUNK):
        count = CHUNK if start + CHUNK < points.shape[1] else points.shape[1] - start
        origin = points[WHOLE, start]
        for i in range(cosine.size):
            angles[4, i] = origin * cosine[i] - math.floor(origin * cosine[i])
        for j in range(count):
            point = start + j
            x = repeat(points, WHOLE, point) - origin + repeat(points, FRACTION, point)
            z = repeat(points, HEIGHT, point)
            for i in range(0, cosine.size, LANES):
                along, up = load(angles, 0, i), load(angles, 1, i)
                even_real = repeat(points, A_REAL, point) - repeat(points, B_IMAG, point) * along
                even_imag = repeat(points, A_IMAG, point) + repeat(points, B_REAL, point) * along
                odd_real, odd_imag = repeat(points, C_IMAG, point) * up, repeat(points, C_REAL, point) * up

                level, rise = x * along + load(angles, 4, i), z * up
                turns = level + rise
                turns -= nearest_whole(turns)
                cos, sin = polynomial(COSINE, turns * turns), polynomial(SINE, turns * turns) * turns
                real, imag = even_real - odd_real, even_imag + odd_imag
                direct_real, direct_imag = real * cos - imag * sin, real * sin + imag * cos

                turns = level - rise + load(angles, 3, i)
                turns -= nearest_whole(turns)
                cos, sin = polynomial(COSINE, turns * turns), polynomial(SINE, turns * turns) * turns
                real, imag = (even_real + odd_real) * load(angles, 2, i), (even_imag - odd_imag) * load(angles, 2, i)
                store(waves, j, i, pair(direct_real + real * cos - imag * sin, direct_imag + real * sin + imag * cos))
        for source in range(strengths.shape[0]):
            # An antenna's emitters have no strength in any other source.
            is_lit = False
            for point in range(start, start + count):
                is_lit = is_lit or strengths[source, point] != 0
            if is_lit:
                subtract_product(far, source, 0, cosine.size, waves, count, strengths, source, start)
