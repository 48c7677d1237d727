"""From the field on the ground to the far field.

Green's theorem is taken with the plane wave that already fits level ground at the far end of the profile. The endless
ground ahead then adds nothing, and the sum runs only over ground that differs from it.
"""

import numpy as np

from hfterrain.core.arrays import ComplexArray, FloatArray, IntArray
from hfterrain.core.jit import inline, kernel
from hfterrain.fullwave.illumination import Emitters
from hfterrain.fullwave.mesh import Mesh
from hfterrain.fullwave.waves import cos_sin
from hfterrain.ground.soil import reflection_coefficient

_CHUNK = 128  # nodes that share an origin, near enough for single precision


def radiate(mesh: Mesh, field: ComplexArray, emitters: Emitters, elevation_deg: FloatArray) -> ComplexArray:
    """The far field [source, elevation]."""
    angle = np.radians(elevation_deg)
    cosine, sine = np.cos(angle), np.sin(angle)
    reflection = reflection_coefficient(angle, mesh.impedance[-1]) * np.exp(4j * np.pi * sine * mesh.z[-1])
    weight = 2 * np.pi * mesh.taper
    absorbed = mesh.impedance * (mesh.step * weight)
    cells = np.array([-mesh.rise * weight, mesh.run * weight, absorbed.real, absorbed.imag], np.float32)
    far = _level_ground_field(*emitters, field.shape[1], cosine, sine, reflection)
    _add_ground_field(far, field, mesh.x, mesh.z, cells, cosine, sine, reflection)
    return far


@inline
def _phasor(turns: float) -> complex:
    cosine, sine = cos_sin(np.float32(turns - np.floor(turns)))
    return complex(float(cosine), float(sine))


@kernel
def _level_ground_field(
    x: FloatArray,
    z: FloatArray,
    weights: ComplexArray,
    source: IntArray,
    sources: int,
    cosine: FloatArray,
    sine: FloatArray,
    reflection: ComplexArray,
) -> ComplexArray:
    far = np.zeros((sources, cosine.size), np.complex128)
    for e in range(x.size):
        a, b, c, along, up, total = weights[e, 0], weights[e, 1], weights[e, 2], x[e], z[e], far[source[e]]
        for i in range(cosine.size):
            even, odd = a + b * cosine[i], c * sine[i]
            direct = (even + odd) * _phasor(along * cosine[i] + up * sine[i])
            total[i] += direct + (even - odd) * reflection[i] * _phasor(along * cosine[i] - up * sine[i])
    return far


@kernel
def _add_ground_field(
    far: ComplexArray,
    field: ComplexArray,
    x: FloatArray,
    z: FloatArray,
    cells: FloatArray,
    cosine: FloatArray,
    sine: FloatArray,
    reflection: ComplexArray,
) -> None:
    dx, dz = np.empty(_CHUNK, np.float32), np.empty(_CHUNK, np.float32)
    for start in range(0, x.size, _CHUNK):
        count = min(_CHUNK, x.size - start)
        normal_x, normal_z = cells[0, start:], cells[1, start:]
        loss_real, loss_imag = cells[2, start:], cells[3, start:]
        for j in range(count):
            dx[j], dz[j] = x[start + j] - x[start], z[start + j] - z[start]
        mismatch = np.empty((cosine.size, count), np.complex64)
        for i in range(cosine.size):
            c, s, row = np.float32(cosine[i]), np.float32(sine[i]), mismatch[i]
            down_turns = np.float32((x[start] * cosine[i] + z[start] * sine[i] + 0.25) % 1)
            up_start = np.complex64(reflection[i] * _phasor(x[start] * cosine[i] - z[start] * sine[i] + 0.25))
            for j in range(count):
                down_real, down_imag = cos_sin(dx[j] * c + dz[j] * s + down_turns)
                up_real, up_imag = cos_sin(dx[j] * c - dz[j] * s)
                even, odd = normal_x[j] * c - loss_real[j], normal_z[j] * s
                down = complex(down_real, down_imag) * complex(even + odd, -loss_imag[j])
                row[j] = down + up_start * complex(up_real, up_imag) * complex(even - odd, -loss_imag[j])
        part = np.dot(mismatch, field[start : start + count])
        for source in range(far.shape[0]):
            for i in range(cosine.size):
                far[source, i] += part[i, source]
