"""Sommerfeld's integrals for wires above a half space, tabulated over the distances that one model needs.

With u = √(λ² − k²), u₁ = √(λ² − εk²), Z = z + z′ and S[f] = ∫ f·exp(−uZ)·J₀(λρ)·λ/u dλ, the ground adds

    S[Rₕ]·Jₕ·Jₕ′ + S[Rᵥ − u²C]·J_z J_z′ + S[uC]·(J_z İ′ + İ J_z′) + S[Rᵥ/k² − C]·İ İ′

to the kernel of the reaction, where Rₕ and Rᵥ are Fresnel's coefficients and C = (Rₕ + Rᵥ)/λ². Only the last term has a
1/R singularity, that of the static image of the charge. The table leaves that out, and holds the four integrals as
multiples of S[1] = exp(−jkR)/R, which makes them smooth.
"""

import cmath
import math
from typing import NamedTuple

import numpy as np
from scipy.special import erfc, j0

from hfterrain.core.arrays import ComplexArray, FloatArray
from hfterrain.core.jit import lean_helper

Weights = tuple[float, float, float, float]

# Beyond this, the multiples depend on little but the angle, and are taken from the table's edge.
_REACH_WAVELENGTHS = 40
_STEP = 0.15
_NEGLIGIBLE_NEPERS = 14
_NODES, _WEIGHTS = (np.polynomial.legendre.leggauss(8) + np.array([[1.0], [0.0]])) / 2
_PANEL_RAD = 6


class SommerfeldTable(NamedTuple):
    """`values[range, height]` holds the four integrals at ρ² = `range2_m2[range]` and Z = `height_m[height]`."""

    range2_m2: FloatArray
    height_m: FloatArray
    values: ComplexArray


def static_image(permittivity: complex) -> complex:
    """The strength of a charge's image, as a share of that in perfect ground."""
    return (permittivity - 1) / (permittivity + 1)


def tabulate(
    permittivity: complex, wavenumber: float, widest_m: float, lowest_m: float, highest_m: float
) -> SommerfeldTable:
    """For ρ up to `widest_m`, and Z from `lowest_m` to `highest_m`."""
    reach_m = _REACH_WAVELENGTHS * 2 * math.pi / wavenumber
    lowest_m = min(lowest_m, reach_m / 2)
    highest_m = max(min(highest_m, reach_m), 1.01 * lowest_m)
    height_m = np.geomspace(lowest_m, highest_m, 4 + int(math.log(highest_m / lowest_m) / _STEP))
    range_m = _ranges_m(permittivity, wavenumber, min(widest_m, reach_m), lowest_m)
    # Ranges of like size share their samples of the spectrum.
    group = np.ceil(np.log(np.maximum(range_m / (4 * lowest_m), 1)) / math.log(4))
    groups = np.split(range_m, np.flatnonzero(np.diff(group)) + 1)
    integrals = np.concatenate([_integrate(permittivity, wavenumber, ranges, height_m) for ranges in groups])
    distance_m = np.hypot(range_m[:, None], height_m)
    values = integrals * (distance_m * np.exp(1j * wavenumber * distance_m))[:, :, None]
    return SommerfeldTable(range_m**2, height_m, values)


@lean_helper
def cubic_weights(nodes: FloatArray, x: float, low: int) -> tuple[int, Weights]:
    """The first of the four nodes around x, sought from the last one used, and Lagrange's weights for them."""
    while low > 0 and nodes[low + 1] > x:
        low -= 1
    while low < len(nodes) - 4 and nodes[low + 2] < x:
        low += 1
    a, b, c, d = x - nodes[low], x - nodes[low + 1], x - nodes[low + 2], x - nodes[low + 3]
    return low, (
        b * c * d / ((b - a) * (c - a) * (d - a)),
        a * c * d / ((a - b) * (c - b) * (d - b)),
        a * b * d / ((a - c) * (b - c) * (d - c)),
        a * b * c / ((a - d) * (b - d) * (c - d)),
    )


def _ranges_m(permittivity: complex, wavenumber: float, widest_m: float, lowest_m: float) -> FloatArray:
    """Steps grow with distance, but follow the wave that travels in the soil for as long as it reaches the wires."""
    in_soil = wavenumber * cmath.sqrt(permittivity)
    fading_nepers = (wavenumber * cmath.sqrt(permittivity - 1)).real * lowest_m
    ranges_m = [0.0]
    while ranges_m[-1] < widest_m:
        step_m = min(_STEP * math.hypot(ranges_m[-1], lowest_m), widest_m / 3)
        if fading_nepers - in_soil.imag * ranges_m[-1] + math.log1p(abs(in_soil) * ranges_m[-1]) < 7:
            step_m = min(step_m, 0.7 / abs(in_soil))
        ranges_m.append(ranges_m[-1] + step_m)
    return np.array(ranges_m)


def _integrate(permittivity: complex, wavenumber: float, range_m: FloatArray, height_m: FloatArray) -> ComplexArray:
    """The four integrals, as [range, height, 4]."""
    k, span_m = wavenumber, range_m[-1]
    rising, rising_weight = _propagating_samples(k, span_m + height_m[-1])
    fading, fading_weight = _evanescent_samples(permittivity, k, range_m, height_m[0])
    u, weight = np.concatenate((rising, fading)), np.concatenate((rising_weight, fading_weight))
    squared = (u * u).real - (permittivity - 1) * k**2
    u1 = np.sqrt(squared.real + 1j * np.abs(squared.imag))
    vertical = (permittivity * u - u1) / (permittivity * u + u1)
    mixed = 2 * (permittivity - 1) / ((u + u1) * (permittivity * u + u1))
    of_charge = (vertical - static_image(permittivity)) / k**2 - mixed
    spectra = np.stack(((u - u1) / (u + u1), vertical - u * u * mixed, u * mixed, of_charge), axis=1)
    terms = (weight[:, None] * np.exp(-np.outer(u, height_m)))[:, :, None] * spectra[:, None, :]
    bessel = j0(np.outer(range_m, np.sqrt(np.abs((u * u).real + k**2))))
    return (bessel @ terms.reshape(len(u), -1).view(float)).view(complex).reshape(len(range_m), -1, 4)


def _propagating_samples(wavenumber: float, span_m: float) -> tuple[ComplexArray, ComplexArray]:
    """u and λ·dλ/u for λ < k, by the angle above the ground. Rᵥ changes fast near grazing."""
    even = np.linspace(0, math.pi / 2, 3 + int(wavenumber * span_m * math.pi / 2 / _PANEL_RAD))
    angle_rad, weight = _gauss_panels(np.concatenate((even, even[1] / 3.0 ** np.arange(1, 7))))
    return 1j * wavenumber * np.sin(angle_rad), -1j * wavenumber * np.cos(angle_rad) * weight


def _evanescent_samples(
    permittivity: complex, wavenumber: float, range_m: FloatArray, lowest_m: float
) -> tuple[FloatArray, FloatArray]:
    """u and λ·dλ/u = du for λ > k.

    Near the ground the integrand hardly decays. But once it is smooth its oscillations cancel, so it is faded out.
    """
    branch = wavenumber * cmath.sqrt(permittivity - 1)
    stop = _NEGLIGIBLE_NEPERS / lowest_m
    fade_centre, fade_width = math.inf, 1.0
    if range_m[0] > 0:
        smooth_from = 2 * wavenumber + (branch.real if -branch.imag * range_m[0] < _NEGLIGIBLE_NEPERS else 0)
        fade_width = 7 / range_m[0]
        fade_centre = smooth_from + 3.5 * fade_width
        stop = min(stop, fade_centre + 3.5 * fade_width)
    least = min(1e-3 * wavenumber, stop / 100)
    closing = 3.0 ** -np.arange(1, 6)
    closing = closing[closing * branch.real > -branch.imag / 3]
    edges = np.concatenate(
        (
            np.linspace(0, stop, 3 + int(stop * range_m[-1] / _PANEL_RAD)),
            least * 2.5 ** np.arange(math.log(stop / least, 2.5)),
            branch.real * np.concatenate((1 - closing, [1], 1 + closing)),
        )
    )
    u, weight = _gauss_panels(edges[edges <= stop])
    return u, weight * erfc((u - fade_centre) / fade_width) / 2


def _gauss_panels(edges: FloatArray) -> tuple[FloatArray, FloatArray]:
    edges = np.unique(edges)
    widths = np.diff(edges)[:, None]
    return (edges[:-1, None] + widths * _NODES).ravel(), (widths * _WEIGHTS).ravel()
