"""Galerkin's reactions between the basis functions, through free space or a mirror image.

    Z[m, n] = jkη/4π ∫∫ (t·t′ Iₘ Iₙ − İₘ İₙ/k²) exp(−jkR)/R ds ds′,    R² = distance² + (a² + a′²)/2

Two Gauss points on each element serve for every pair, and close pairs then have the singular part of the kernel
put right. The kernels add each pair of elements once, so the whole matrix is theirs plus its transpose, and they
leave out the factor jkη/4π.
"""

import math

import numpy as np

from hfterrain.antennas.mom.basis import Basis
from hfterrain.antennas.mom.mesh import DIRECTION, LENGTH, RADIUS, START, Mesh
from hfterrain.antennas.mom.phase import cos_sin_of_turns
from hfterrain.core.arrays import ComplexArray, FloatArray, IntArray
from hfterrain.core.jit import kernel

GAUSS_2 = 0.5 + np.array([-0.5, 0.5]) / math.sqrt(3)
_GAUSS_4, _WEIGHTS_4 = (np.polynomial.legendre.leggauss(4) + np.array([[1.0], [0.0]])) / 2

# Elements closer than this many lengths of the longer one are too close for two points each.
_CLOSE = 1.6
# Every singularity stays outside the ellipse that has a panel's ends as foci, and this many panels as its long axis.
_ELLIPSE = 1.7
_REMEMBERED = 256

Pose = tuple[float, float, float, float, float, float, float]

_POWERS = GAUSS_2 ** np.arange(3)[:, None]
_SLOPES = np.array([[0, 0], [1, 1], 2 * GAUSS_2])
_MIRROR = np.array([1.0, 1, -1, 1, 1, -1, 1, 1])


def add_direct(half: ComplexArray, mesh: Mesh, basis: Basis, wavenumber: float) -> None:
    _add(half, mesh, mesh.geometry, basis, wavenumber, 1, 1)


def add_image(
    half: ComplexArray, mesh: Mesh, basis: Basis, wavenumber: float, of_current: complex, of_charge: complex
) -> None:
    """Add the given shares of the images that current and charge have in perfect ground."""
    _add(half, mesh, mesh.geometry * _MIRROR, basis, wavenumber, -of_current, -of_charge)


def _add(
    half: ComplexArray,
    mesh: Mesh,
    sources: FloatArray,
    basis: Basis,
    wavenumber: float,
    of_current: complex,
    of_charge: complex,
) -> None:
    factors = complex(of_current), complex(-of_charge / wavenumber**2)
    current = basis.shape @ _POWERS * (mesh.length_m / 2)[:, None, None]
    charge = basis.shape @ _SLOPES / 2
    tested, radiating = _gauss_points(mesh.geometry), _gauss_points(sources)
    _add_all_pairs(half, tested, radiating, basis.slots, basis.unknown, current, charge, wavenumber, *factors)
    _correct_close_pairs(half, mesh.geometry, sources, basis.slots, basis.unknown, basis.shape, wavenumber, *factors)


def _gauss_points(geometry: FloatArray) -> FloatArray:
    """The geometry's columns as rows, with two points for each element in place of its start."""
    points = np.repeat(geometry, 2, axis=0)
    along_m = (geometry[:, LENGTH, None] * GAUSS_2).reshape(-1, 1)
    points[:, START:DIRECTION] += along_m * points[:, DIRECTION:LENGTH]
    return np.ascontiguousarray(points.T)


@kernel
def _add_all_pairs(
    half: ComplexArray,
    tested: FloatArray,
    radiating: FloatArray,
    slots: IntArray,
    unknown: IntArray,
    current: FloatArray,
    charge: FloatArray,
    wavenumber: float,
    of_current: complex,
    of_charge: complex,
) -> None:
    real, imaginary, parallel = np.empty(tested.shape[1]), np.empty(tested.shape[1]), np.empty(tested.shape[1])
    vector, scalar = np.zeros(len(half), np.complex128), np.zeros(len(half), np.complex128)
    for point in range(tested.shape[1]):
        i = point // 2
        _green_row(tested, point, radiating, 2 * i + 2, wavenumber, real, imaginary, parallel)
        real[2 * i] *= 0.5
        real[2 * i + 1] *= 0.5
        imaginary[2 * i] *= 0.5
        imaginary[2 * i + 1] *= 0.5
        for j in range(i + 1):
            re0, re1, im0, im1 = real[2 * j], real[2 * j + 1], imaginary[2 * j], imaginary[2 * j + 1]
            for slot in range(slots[j]):
                n = np.uint64(unknown[j, slot])
                w0, w1 = parallel[2 * j] * current[j, slot, 0], parallel[2 * j] * current[j, slot, 1]
                vector[n] += complex(re0 * w0 + re1 * w1, im0 * w0 + im1 * w1)
                w0, w1 = charge[j, slot, 0], charge[j, slot, 1]
                scalar[n] += complex(re0 * w0 + re1 * w1, im0 * w0 + im1 * w1)
        for slot in range(slots[i]):
            row = half[unknown[i, slot]]
            a, b = of_current * current[i, slot, point % 2], of_charge * charge[i, slot, point % 2]
            for m in range(len(row)):
                row[m] += a * vector[m] + b * scalar[m]
        for m in range(len(half)):
            vector[m] = scalar[m] = 0


@kernel
def _green_row(
    tested: FloatArray,
    point: int,
    radiating: FloatArray,
    count: int,
    wavenumber: float,
    real: FloatArray,
    imaginary: FloatArray,
    parallel: FloatArray,
) -> None:
    """exp(−jkR)/R, and t·t′, from one point to the first `count` others."""
    x, y, z, radius = tested[0, point], tested[1, point], tested[2, point], tested[RADIUS, point]
    for q in range(count):
        distance = math.sqrt(
            (radiating[0, q] - x) ** 2
            + (radiating[1, q] - y) ** 2
            + (radiating[2, q] - z) ** 2
            + 0.5 * (radiating[RADIUS, q] ** 2 + radius**2)
        )
        cosine, sine = cos_sin_of_turns(distance * wavenumber / (2 * np.pi))
        real[q], imaginary[q] = cosine / distance, -sine / distance
    x, y, z = tested[3, point], tested[4, point], tested[5, point]
    for q in range(count):
        parallel[q] = radiating[3, q] * x + radiating[4, q] * y + radiating[5, q] * z


@kernel
def _correct_close_pairs(
    half: ComplexArray,
    tested: FloatArray,
    sources: FloatArray,
    slots: IntArray,
    unknown: IntArray,
    shape: FloatArray,
    wavenumber: float,
    of_current: complex,
    of_charge: complex,
) -> None:
    # Along a straight wire, each element lies to its neighbours as the last one did, and its integrals serve again.
    poses, errors = np.zeros((_REMEMBERED, 7)), np.empty((_REMEMBERED, 3, 3))
    for i in range(len(tested)):
        for j in range(i + 1):
            a, b = tested[i, LENGTH], sources[j, LENGTH]
            apart, parallel = 0.0, 0.0
            for axis in range(3):
                along_i, along_j = tested[i, DIRECTION + axis], sources[j, DIRECTION + axis]
                apart += (tested[i, axis] - sources[j, axis] + 0.5 * (a * along_i - b * along_j)) ** 2
                parallel += along_i * along_j
            if apart > (0.5 * (a + b) + _CLOSE * max(a, b)) ** 2:
                continue
            # The closed form keeps its precision only along the longer element.
            p, q = (i, j) if a <= b else (j, i)
            pose = _pose(tested[i], sources[j]) if a <= b else _pose(sources[j], tested[i])
            memory = (i - j) % _REMEMBERED
            if _remember(pose, poses[memory]):
                _gauss_error(pose, wavenumber, errors[memory])
            share = 0.5 if i == j else 1.0
            for s in range(slots[p]):
                for t in range(slots[q]):
                    currents, charges = 0.0, 0.0
                    for m in range(3):
                        for n in range(3):
                            product = share * shape[p, s, m] * shape[q, t, n]
                            currents += product * errors[memory, m, n]
                            charges += product * m * n * errors[memory, m - 1, n - 1]
                    half[unknown[p, s], unknown[q, t]] += (
                        of_current * (a * b * parallel * currents) + of_charge * charges
                    )


@kernel
def _pose(outer: FloatArray, inner: FloatArray) -> Pose:
    """All that the integrals over two elements depend on."""
    cosine, along_outer, along_inner, apart2 = 0.0, 0.0, 0.0, 0.0
    for axis in range(3):
        offset = outer[axis] - inner[axis]
        cosine += outer[DIRECTION + axis] * inner[DIRECTION + axis]
        along_outer += offset * outer[DIRECTION + axis]
        along_inner += offset * inner[DIRECTION + axis]
        apart2 += offset * offset
    radius2 = 0.5 * (outer[RADIUS] ** 2 + inner[RADIUS] ** 2)
    return outer[LENGTH], inner[LENGTH], cosine, along_outer, along_inner, apart2 - along_inner**2, radius2


@kernel
def _remember(pose: Pose, last: FloatArray) -> bool:
    """Keep the pose if it differs from the last, and say whether it did."""
    length, radius2 = pose[0], pose[6]
    scales = length, length, radius2 / length**2, length, length, radius2, radius2
    changed = False
    for index in range(7):
        changed |= abs(pose[index] - last[index]) > 1e-8 * scales[index]
    if changed:
        for index in range(7):
            last[index] = pose[index]
    return changed


@kernel
def _gauss_error(pose: Pose, wavenumber: float, error: FloatArray) -> None:
    """What two points each miss of ∫∫ tᵐ t′ⁿ (1/R − k²R/2) dt dt′, the part of the kernel that is not smooth."""
    length, inner_length, cosine, along_outer, along_inner, across2, radius2 = pose
    sine2, drift = 1 - cosine**2, along_outer - cosine * along_inner
    for entry in range(9):
        error[entry // 3, entry % 3] = 0.0
    s = 0.0
    while s < length:
        u = along_inner + cosine * s
        rho2 = max(across2 + s * (2 * drift + sine2 * s), 0.0) + radius2
        step = min(
            _panel(-along_outer - s, rho2 + u * u),
            _panel(inner_length * cosine - along_outer - s, rho2 + (u - inner_length) ** 2),
        )
        if sine2 > 1e-9:
            step = min(step, _panel(-drift / sine2 - s, rho2 / sine2))
        step = min(max(step, 1e-7 * length), 1.000001 * (length - s))
        for g in range(4):
            at = s + min(step, length - s) * _GAUSS_4[g]
            rho2 = max(across2 + at * (2 * drift + sine2 * at), 0.0) + radius2
            m0, m1, m2 = _line_integrals(along_inner + cosine * at, rho2, inner_length, wavenumber)
            _accumulate(error, at / length, _WEIGHTS_4[g] * min(step, length - s) / length, m0, m1, m2)
        s += step
    for g in range(4):
        at, t = length * GAUSS_2[g // 2], GAUSS_2[g % 2]
        rho2 = max(across2 + at * (2 * drift + sine2 * at), 0.0) + radius2
        distance = math.sqrt(rho2 + (along_inner + cosine * at - t * inner_length) ** 2)
        value = 1 / distance - 0.5 * wavenumber**2 * distance
        _accumulate(error, at / length, -0.25, value, value * t, value * t * t)


@kernel
def _panel(ahead: float, distance2: float) -> float:
    """The longest panel from here that keeps clear of a singularity at this distance, so far ahead."""
    return 2 * (_ELLIPSE * math.sqrt(distance2) - ahead) / (_ELLIPSE**2 - 1)


@kernel
def _accumulate(error: FloatArray, t: float, weight: float, m0: float, m1: float, m2: float) -> None:
    for m in range(3):
        error[m, 0] += weight * m0
        error[m, 1] += weight * m1
        error[m, 2] += weight * m2
        weight *= t


@kernel
def _line_integrals(u: float, rho2: float, length: float, wavenumber: float) -> tuple[float, float, float]:
    """∫ tⁿ (1/R − k²R/2) dt over an element, from a point u along its axis and √rho2 away from it."""
    x1, x2 = -u, length - u
    r1, r2 = math.sqrt(x1 * x1 + rho2), math.sqrt(x2 * x2 + rho2)
    logarithm = math.log((x2 + r2 if x2 > 0 else rho2 / (r2 - x2)) / (x1 + r1 if x1 > 0 else rho2 / (r1 - x1)))
    of_r = 0.5 * (x2 * r2 - x1 * r1 + rho2 * logarithm)
    bend = 0.5 * wavenumber**2
    m0 = logarithm - bend * of_r
    m1 = r2 - r1 - bend * (r2**3 - r1**3) / 3
    m2 = of_r - rho2 * logarithm - bend * (x2 * r2**3 - x1 * r1**3 - rho2 * of_r) / 4
    return m0 / length, (m1 + u * m0) / length**2, (m2 + u * (2 * m1 + u * m0)) / length**3
