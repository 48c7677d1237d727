"""Diffraction at one edge: the uniform coefficient of Kouyoumjian and Pathak, for lossy faces, with its slopes.

Angles φ (out) and φ′ (in) are measured from the plate behind the edge, through the air, to the plate ahead at nπ.
A wave of strength u at the edge leaves as u·D·exp(-jks)/√s, where

    D = -½ √L [W·(T(π - φ + φ′) + T(π + φ - φ′)) + R₀·T(π - φ - φ′) + Rₙ·T(π + φ + φ′)]
    T(ε) = cos a · sgn(sin a) · erfcx(√(2jkL) · n·|sin a|),  a = ε / 2n,  L = s·s′ / (s + s′)
    W = (1 + R)·g(φ)·g(φ′) - R

R₀ and Rₙ are the faces' reflection coefficients at half the ray's deflection, so that a straight plate does not
diffract, and R is their mean. g is (1 + the reflection coefficient) / 2 at the ray's angle to the nearer face. This W
is 1 where the direct ray is cut off and the product of two reflections where a twice-reflected ray is, and it makes D
vanish along either face. D is exact in the limit of perfectly conducting faces, in both polarisations.

Along a face, both faces take the mean R. Otherwise a row of shores would pass on a wave that grew at each.
"""

import math

import numpy as np
from scipy.special import erfcx

from hfterrain.core.arrays import ComplexArray
from hfterrain.core.jit import inline, kernel

GRAZING_RAD = 1e-12

WEDGE = np.dtype(
    [
        ("n", np.float64),
        ("back_rad", np.float64),  # the direction of the plate behind, seen from the edge
        ("impedance_behind", np.complex128),
        ("impedance_ahead", np.complex128),
        ("wavenumber", np.float64),
    ]
)
# A direction and distance at which the diffracted field is wanted, with what D needs of them.
PROBE = np.dtype(
    [
        ("minus", np.complex128),  # exp(j(π - φ) / 2n)
        ("plus", np.complex128),  # exp(j(π + φ) / 2n)
        ("half", np.complex128),  # exp(jφ / 2)
        ("lift", np.complex128),  # g(φ)
        ("off_face", np.float64),  # 0 along the plate ahead, else 1
        ("per_m", np.float64),  # 1 / s
    ],
    align=True,
)
# D, and its rates of change with φ′, with the launch angle (which is -φ), and with both.
COEFFICIENT = np.dtype([(name, np.complex128) for name in ("plain", "by_arrival", "by_launch", "by_both")], align=True)


def _transition_polynomials() -> ComplexArray:
    """E(u) = erfcx(√j·u) and its two derivatives, over v, v² and v³, as polynomials in v = 1 / (1 + u).

    So divided they tend to constants, and the fit holds far from a shadow boundary too: to 0.2% in E, 1% in E′ and 4%
    in E″.
    """
    root_j = np.exp(0.25j * np.pi)
    v = 0.5 + 0.5 * np.polynomial.chebyshev.chebpts1(8)
    z = root_j * (1 / v - 1)
    value = erfcx(z)
    first = 2 * z * value - 2 / math.sqrt(math.pi)
    second = 2 * value + 2 * z * first
    scaled = np.column_stack((value / v, root_j * first / v**2, 1j * second / v**3))
    return np.linalg.solve(np.vander(v), scaled).T


_VALUE, _FIRST, _SECOND = (tuple(map(complex, row)) for row in _transition_polynomials())


@kernel
def phasor(angle_rad: float) -> complex:
    return complex(math.cos(angle_rad), math.sin(angle_rad))


@kernel
def fresnel(sine: float, impedance: complex) -> complex:
    """`ground.reflection_coefficient` for compiled code, from the sine of the grazing angle."""
    total = complex(sine + impedance.real, impedance.imag)
    scale = 2 * sine / (total.real**2 + total.imag**2 + 1e-300)
    return complex(scale * total.real - 1, -scale * total.imag)


@kernel
def aim(wedge: np.void, launch_rad: float, per_m: float, probe: np.void) -> None:
    """Set a probe at a direction from the edge, and one over its distance."""
    angle_rad = wedge["back_rad"] - launch_rad
    probe["minus"] = phasor((math.pi - angle_rad) / (2 * wedge["n"]))
    probe["plus"] = phasor((math.pi + angle_rad) / (2 * wedge["n"]))
    probe["half"] = phasor(angle_rad / 2)
    probe["lift"] = _lift(wedge, angle_rad)
    probe["off_face"] = wedge["n"] * math.pi - angle_rad > GRAZING_RAD
    probe["per_m"] = per_m


@kernel
def coefficients(wedge: np.void, arrival_rad: float, radius_m: float, probes: np.ndarray, table: np.ndarray) -> None:
    """Fill `table` with D and its slopes at each probe, for a wave whose front has the radius `radius_m`."""
    n, impedance_behind, impedance_ahead = wedge["n"], wedge["impedance_behind"], wedge["impedance_ahead"]
    turn, half, lift = phasor(arrival_rad / (2 * n)), phasor(arrival_rad / 2), _lift(wedge, arrival_rad)
    rate, root_2k = 1 / (2 * n), math.sqrt(2 * wedge["wavenumber"])
    off_face = 1.0 if arrival_rad > GRAZING_RAD else 0.0
    for index in range(np.uint64(probes.size)):  # with a signed index, the loop would not vectorise
        probe, row = probes[index], table[index]
        root_length = math.sqrt(radius_m / (1 + radius_m * probe["per_m"]))
        sharpness = n * root_2k * root_length
        a0, a1, a2 = _transition(probe["minus"] * turn, sharpness)
        b0, b1, b2 = _transition(probe["plus"] * turn.conjugate(), sharpness)
        c0, c1, c2 = _transition(probe["minus"] * turn.conjugate(), sharpness)
        d0, d1, d2 = _transition(probe["plus"] * turn, sharpness)

        sine = abs((probe["half"] * half.conjugate()).real)
        behind, ahead = fresnel(sine, impedance_behind), fresnel(sine, impedance_ahead)
        mean = _times(behind + ahead, 0.5)
        contrast = _times(behind - mean, off_face * probe["off_face"])
        behind, ahead = mean + contrast, mean - contrast
        direct = (1 + mean) * lift * probe["lift"] - mean

        scale = -0.5 * root_length
        shadow, mirror = direct * (a1 - b1), behind * c1 - ahead * d1
        row["plain"] = _times(direct * (a0 + b0) + behind * c0 + ahead * d0, scale)
        row["by_arrival"] = _times(shadow - mirror, scale * rate)
        row["by_launch"] = _times(shadow + mirror, scale * rate)
        row["by_both"] = _times(direct * (a2 + b2) - behind * c2 - ahead * d2, scale * rate * rate)


@inline
def _transition(angle: complex, sharpness: float) -> tuple[complex, complex, complex]:
    """T and its first two derivatives by a, from exp(ja). The step at the shadow boundary is not differentiated."""
    sine, cosine = abs(angle.imag), angle.real * math.copysign(1.0, angle.imag)
    v = 1 / (1 + sharpness * sine)
    value = _times(_polynomial(_VALUE, v), v)
    first = _times(_polynomial(_FIRST, v), sharpness * v * v)
    second = _times(_polynomial(_SECOND, v), sharpness * sharpness * cosine * cosine * v * v * v)
    return (
        _times(value, cosine),
        _times(first, cosine * cosine) - _times(value, sine),
        _times(second - _times(first, 3 * sine) - value, cosine),
    )


@kernel
def _polynomial(c: tuple[complex, ...], v: float) -> complex:
    """Of degree 7, written out so that the loop over probes vectorises."""
    head = _times(_times(_times(c[0], v) + c[1], v) + c[2], v) + c[3]
    return _times(_times(_times(_times(head, v) + c[4], v) + c[5], v) + c[6], v) + c[7]


@kernel
def _lift(wedge: np.void, angle_rad: float) -> complex:
    """g: how much of a ray's field survives its reflection in the nearer face."""
    to_ahead_rad = wedge["n"] * math.pi - angle_rad
    impedance = wedge["impedance_behind"] if angle_rad < to_ahead_rad else wedge["impedance_ahead"]
    return _times(1 + fresnel(abs(math.sin(min(angle_rad, to_ahead_rad, math.pi / 2))), impedance), 0.5)


@kernel
def _times(number: complex, factor: float) -> complex:
    """Numba would make the factor complex, and double the work."""
    return complex(number.real * factor, number.imag * factor)
