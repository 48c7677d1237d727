"""Cylindrical waves between points, in single precision and written to vectorise.

Every wave is a·H0(kr) + H1(kr)·(b·dx + c·dz)/r, with Hankel functions of the second kind. A node table has one column
for each node. It keeps x as whole and fractional wavelengths, which holds the phase at any range.
"""

import numpy as np

from hfterrain.core.arrays import ComplexArray, FloatArray
from hfterrain.core.jit import inline, kernel

WHOLE, FRACTION, HEIGHT, EVEN_REAL, EVEN_IMAG, NORMAL_X, NORMAL_Z = range(7)

NEAR = 0.22  # closer than this, the power series takes over from the fit
Single = np.complex64 | complex
"""In numba, complex() of two float32 is a complex64."""

_NEAR_SQUARED = np.float32(NEAR**2)
_TINY = np.float32(1e-12)
_HALF = np.float32(0.5)

# Least-squares fits in 1/r of H(kr)·√r·exp(jkr), good to 1.3e-4 beyond NEAR and exact at infinity.
_H0_REAL = tuple(np.array([0.2250791, -0.004591983, -0.0002617005, 3.840044e-05], np.float32))
_H0_IMAG = tuple(np.array([0.2250791, 0.004559343, -0.0005514648, 2.362202e-05], np.float32))
_H1_REAL = tuple(np.array([-0.2250791, 0.0135554, -0.0008831482, 2.90036e-05], np.float32))
_H1_IMAG = tuple(np.array([0.2250791, 0.01357901, 0.0004939177, -6.029256e-05], np.float32))
# Least-squares fits over half a turn either way, good to 6e-6.
_COSINE = tuple(np.array([0.99999921, -19.73898, 64.928641, -85.271407, 58.789388, -21.069143], np.float32))
_SINE = tuple(np.array([6.2830538, -41.331105, 81.365196, -74.469133, 32.765213], np.float32))


@inline
def cos_sin(turns: np.float32) -> tuple[np.float32, np.float32]:
    t = turns - np.floor(turns + _HALF)
    s = t * t
    cosine = _COSINE[0] + s * (_COSINE[1] + s * (_COSINE[2] + s * (_COSINE[3] + s * (_COSINE[4] + s * _COSINE[5]))))
    return cosine, t * (_SINE[0] + s * (_SINE[1] + s * (_SINE[2] + s * (_SINE[3] + s * _SINE[4]))))


@inline
def _exact_sum(whole: np.float32, fraction: np.float32) -> np.float32:
    """The floor changes no value, but stops the compiler from regrouping the sum and losing the fraction."""
    return np.floor(whole) + fraction


@inline
def _cubic(terms: tuple[np.float32, ...], v: np.float32) -> np.float32:
    return terms[0] + v * (terms[1] + v * (terms[2] + v * terms[3]))


@inline
def _separation(dx: np.float32, fraction: np.float32, dz: np.float32) -> np.complex64:
    """1/r and r less a whole number, packed as one value. `fraction` is dx less a whole number."""
    r = np.sqrt(dx * dx + dz * dz + _TINY)
    both = np.float32(1) / (r * (r + abs(dx)))
    return np.complex64(complex(both * (r + abs(dx)), (fraction if dx > 0 else -fraction) + dz * dz * both * r))


@inline
def _far_wave(separation: np.complex64, even: Single, odd: Single) -> np.complex64:
    """`odd` is b·dx + c·dz."""
    v = separation.real
    cosine, sine = cos_sin(separation.imag)
    h0_real, h0_imag = _cubic(_H0_REAL, v), _cubic(_H0_IMAG, v)
    h1_real, h1_imag = _cubic(_H1_REAL, v) * v, _cubic(_H1_IMAG, v) * v
    real = even.real * h0_real - even.imag * h0_imag + odd.real * h1_real - odd.imag * h1_imag
    imag = even.real * h0_imag + even.imag * h0_real + odd.real * h1_imag + odd.imag * h1_real
    spread = np.sqrt(v)
    return np.complex64(complex((real * cosine + imag * sine) * spread, (imag * cosine - real * sine) * spread))


@kernel
def _near_wave(r: float, even: complex, odd: complex) -> complex:
    """By the ascending series. A node's wave at the node itself is left to the caller."""
    if r < 1e-6:
        return 0j
    half = np.pi * r
    logarithm = np.log(half) + np.euler_gamma
    term, harmonic = 1.0, 0.0
    j0 = y0 = j1 = y1 = 0.0
    for m in range(1, 7):
        j0 += term
        y0 += term * (logarithm - harmonic)
        term *= half / m
        j1 += term
        y1 += term * (logarithm - harmonic - 0.5 / m)
        term *= -half / m
        harmonic += 1 / m
    return even * complex(j0, -2 / np.pi * y0) + odd * complex(j1 / r, (1 / half - 2 * y1) / (np.pi * r))


@kernel
def spread_wave(
    nodes: FloatArray,
    first: int,
    origin: tuple[np.float32, np.float32, np.float32],
    weights: tuple[Single, Single, Single],
    out: ComplexArray,
) -> None:
    """The wave from `origin` (whole, fraction, z) with `weights` (a, b, c), at the nodes from `first` on."""
    whole, fraction, height = nodes[WHOLE, first:], nodes[FRACTION, first:], nodes[HEIGHT, first:]
    a, b, c = weights
    near = np.float32(0)
    for i in range(out.size):
        part = fraction[i] - origin[1]
        dx, dz = _exact_sum(whole[i] - origin[0], part), height[i] - origin[2]
        out[i] = _separation(dx, part, dz)
        near += np.float32(dx * dx + dz * dz < _NEAR_SQUARED)
    for i in range(out.size):
        dx, dz = _exact_sum(whole[i] - origin[0], fraction[i] - origin[1]), height[i] - origin[2]
        out[i] = _far_wave(out[i], a, complex(b.real * dx + c.real * dz, b.imag * dx + c.imag * dz))
    for i in range(out.size if near else 0):
        dx, dz = _exact_sum(whole[i] - origin[0], fraction[i] - origin[1]), height[i] - origin[2]
        if dx * dx + dz * dz < _NEAR_SQUARED:
            out[i] = _near_wave(np.sqrt(float(dx * dx + dz * dz)), np.complex128(a), np.complex128(b * dx + c * dz))


@kernel
def matrix_column(nodes: FloatArray, source: int, first: int, out: ComplexArray) -> None:
    """What a unit field at one node sends to the nodes from `first` on."""
    origin = nodes[WHOLE, source], nodes[FRACTION, source], nodes[HEIGHT, source]
    zero = np.float32(0)
    even = complex(nodes[EVEN_REAL, source], nodes[EVEN_IMAG, source])
    weights = even, complex(zero, nodes[NORMAL_X, source]), complex(zero, nodes[NORMAL_Z, source])
    spread_wave(nodes, first, origin, weights, out)


@kernel
def matrix_row(nodes: FloatArray, target: int, first: int, out: ComplexArray) -> None:
    """What unit fields at the nodes from `first` on send to one node, which must be far from them all."""
    whole, fraction, height = nodes[WHOLE, first:], nodes[FRACTION, first:], nodes[HEIGHT, first:]
    even_real, even_imag = nodes[EVEN_REAL, first:], nodes[EVEN_IMAG, first:]
    normal_x, normal_z = nodes[NORMAL_X, first:], nodes[NORMAL_Z, first:]
    own_whole, own_fraction, own_height = nodes[WHOLE, target], nodes[FRACTION, target], nodes[HEIGHT, target]
    for j in range(out.size):
        part = own_fraction - fraction[j]
        out[j] = _separation(_exact_sum(own_whole - whole[j], part), part, own_height - height[j])
    for j in range(out.size):
        dx, dz = _exact_sum(own_whole - whole[j], own_fraction - fraction[j]), own_height - height[j]
        odd = complex(np.float32(0), normal_x[j] * dx + normal_z[j] * dz)
        out[j] = _far_wave(out[j], complex(even_real[j], even_imag[j]), odd)
