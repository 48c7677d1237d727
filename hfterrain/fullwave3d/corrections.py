"""Weights that make the sums over nodes exact on a tilted plane.

The window and the sheet together miss the singular point, the ground ahead and the waves that run across the march,
and they sample the rest coarsely. For a wave that runs forward, all of that is a smooth function of its wavenumber
along the ground. So it is fitted by a few weights about each node, against the closed form for a plane with that
node's slopes. This is why six nodes to the square wavelength are enough.
"""

import functools
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from hfterrain.core.arrays import ComplexArray, FloatArray
from hfterrain.core.jit import lean_kernel
from hfterrain.fullwave3d.mesh import smooth_step, unit_currents
from hfterrain.fullwave3d.neighbours import (
    AREA,
    IMPEDANCE,
    PER_UNKNOWN,
    SLOPE_X,
    SLOPE_Y,
    Window,
    couple_row,
    node_table,
)
from hfterrain.fullwave3d.sheet import forward_cone

SLOPE_STEP = 0.15
_GROWTH = 0.06  # the trial waves grow along x, so that the sum over the ground behind converges
_RISES = np.linspace(-1, 1, 121)
_BEHIND, _SIDE = 0.7, 1.0  # how far from a node the weights reach, in wavelengths
_SIDEWAYS = 0.35  # the fit is best for waves within this sine of the march's direction
_OTHER_WAVES, _SMALLNESS = 0.05, 0.2  # the weight of all other waves, and the price of large corrections


class Corrections(NamedTuple):
    """`weights` is [slope along x, slope along y, entry], on a grid of slopes that starts at the `first_` steps."""

    weights: FloatArray
    first_x: int
    first_y: int
    side: int


def corrections_for(slopes: FloatArray, window: Window) -> Corrections:
    """The weights for every pair of slopes that `slopes` [2, row, column] lies between."""
    cells = np.floor(slopes.reshape(2, -1).astype(np.float32) / np.float32(SLOPE_STEP)).astype(int)
    first = cells.min(axis=1) - 1
    used = np.zeros(cells.max(axis=1) - first + 3, bool)
    for up_x, up_y in np.ndindex(2, 2):
        used[cells[0] - first[0] + up_x, cells[1] - first[1] + up_y] = True
    weights = np.zeros((*used.shape, *_fit(window, 0, 0).shape), np.complex64)
    for i, j in np.argwhere(used).tolist():
        along, across = i + int(first[0]), j + int(first[1])
        fitted = _fit(window, along, abs(across))
        weights[i, j] = fitted if across >= 0 else fitted[:, ::-1] * np.array([[1, -1], [-1, 1]])[..., None]
    return Corrections(weights.reshape(*used.shape, -1).view(np.float32), int(first[0]), int(first[1]), _side(window))


def _side(window: Window) -> int:
    return round(_SIDE / window.step_y)


@functools.lru_cache(maxsize=8192)
def _fit(window: Window, steps_x: int, steps_y: int) -> ComplexArray:
    """[window row, column, tangent, unknown, J or M], by least squares over trial waves exp(−2πj(px·x + py·y))."""
    slope_x, slope_y = np.array(steps_x * SLOPE_STEP), np.array(steps_y * SLOPE_STEP)
    px = 0.5 + (np.arange(32) / 32 - 0.5) / window.step_x + 1j * _GROWTH
    columns = 2 * round(3 / window.step_y) + 1
    py = (np.arange(columns) - columns // 2) / columns / window.step_y
    behind = np.arange(-window.ahead, window.behind + 1) * window.step_x
    left = np.arange(-window.side, window.side + 1) * window.step_y
    along, across = np.exp(2j * np.pi * np.outer(px, behind)), np.exp(-2j * np.pi * np.outer(py, left))

    exact, normal = _on_plane(px[:, None], py, slope_x, slope_y)
    missing = exact - _by_sheet(window, px, py, slope_x, slope_y)
    by_column = np.tensordot(along, _by_window(window, slope_x, slope_y), 1)
    missing -= (across @ by_column.reshape(px.size, left.size, -1)).reshape(missing.shape)

    stretch = np.sqrt(1 + slope_x**2)
    forward = px.real[:, None] / stretch
    sideways = (py - px.real[:, None] * slope_x * slope_y / stretch**2) * stretch / np.hypot(stretch, slope_y)
    matters = smooth_step((forward + 0.17) / 0.9) * smooth_step((1.5 - forward) / 0.4)
    matters = matters * np.exp(-((sideways / _SIDEWAYS) ** 2))
    weight = (matters + _OTHER_WAVES * np.minimum(1, abs(normal) ** 2)).reshape(-1, 1)

    side = _side(window)
    rows = window.ahead + 1 + round(_BEHIND / window.step_x)
    design = np.kron(along[:, :rows], across[:, window.side - side : window.side + side + 1]) * weight
    penalty = np.full((rows, 2 * side + 1), _SMALLNESS**2 * (weight**2).sum())
    penalty[window.ahead, side] = 0
    gram = design.conj().T @ design + np.diag(penalty.ravel())
    fitted = np.linalg.solve(gram, design.conj().T @ (missing.reshape(weight.size, -1) * weight))
    return fitted.reshape(*penalty.shape, 2, 2, 2).astype(np.complex64)


def _on_plane(
    px: ComplexArray, py: FloatArray, slope_x: FloatArray, slope_y: FloatArray
) -> tuple[ComplexArray, ComplexArray]:
    """The true integral [px, py, tangent, unknown, J or M], and the waves' cosine to the plane's normal.

    On a plane, J adds nothing, and M gives −(M − p(p·M)) / 2·cosine, where p is the wave vector along the plane.
    """
    lower = np.stack(np.broadcast_arrays(px, py), axis=-1)
    twist = slope_x * slope_y
    upper = lower @ np.linalg.inv([[1 + slope_x**2, twist], [twist, 1 + slope_y**2]])
    normal = np.sqrt(1j * (1 - (lower * upper).sum(axis=-1))) / np.sqrt(1j)
    magnetic = (lower[..., None] * upper[..., None, :] - np.eye(2)) / (2 * normal[..., None, None])
    return np.stack((np.zeros_like(magnetic), magnetic), axis=-1), normal


def _by_window(window: Window, slope_x: FloatArray, slope_y: FloatArray) -> ComplexArray:
    """The plain couplings on the plane, as [window row, column, tangent, unknown, J or M]."""
    x = np.arange(-window.behind, window.ahead + 1)[:, None] * window.step_x
    z = slope_x * x + slope_y * np.arange(-window.side, window.side + 1) * window.step_y
    slopes, area = (
        np.multiply.outer([slope_x, slope_y], np.ones_like(z)),
        np.full_like(z, window.step_x * window.step_y),
    )
    parts, out = [], np.zeros((*z.shape, 2, 2, 2, z.shape[1]), np.float32)
    for impedance in (0, 1):
        table = node_table(z, slopes, area, np.full((2, *z.shape), impedance, complex), window)
        couple_row(table, window.behind, window, window.weights(), np.empty((7, z.shape[1]), np.float32), out)
        parts.append(out[..., 0, window.side] + 1j * out[..., 1, window.side])
    return np.stack((parts[0], parts[1] - parts[0]), axis=-1)


def _by_sheet(
    window: Window, px: ComplexArray, py: FloatArray, slope_x: FloatArray, slope_y: FloatArray
) -> ComplexArray:
    """What the sheet brings from all the rows behind: for each of its plane waves, a geometric series."""
    sy = py[:, None] - _RISES * slope_y
    sy -= np.round(sy * window.step_y) / window.step_y
    sx, strength = forward_cone(sy, _RISES)
    direction = np.stack(np.broadcast_arrays(sx, sy, _RISES), axis=-1)  # [py, rise, xyz]
    electric, magnetic = unit_currents(slope_x, slope_y)
    tangents = np.array([[1, 0, slope_x], [0, 1, slope_y]])
    of_j = np.tensordot(direction, np.cross(electric, tangents[:, None]), (2, 2))
    of_m = tangents @ magnetic.T - (direction @ tangents.T)[..., None] * (direction @ magnetic.T)[..., None, :]
    fields = np.stack((of_j, of_m), axis=-1).reshape(*sx.shape, 8) * strength[..., None]
    of_wave = np.exp(-2j * np.pi * window.step_x * (sx + _RISES * slope_x))[:, None].astype(np.complex64)
    of_trial = np.exp(2j * np.pi * window.step_x * px)[:, None].astype(np.complex64)
    lags = np.arange(window.lag, window.behind + 2)
    powers = np.cumprod(of_wave.repeat(lags[-1], axis=1), axis=1)[:, window.lag - 1 :]
    handed_over = (of_trial**lags * np.diff(window.on_sheet(lags), prepend=0)).astype(np.complex64) @ powers
    series = handed_over / (1 - of_wave * of_trial)  # [py, px, rise]
    total = series @ fields.astype(np.complex64) * (window.step_x * (_RISES[1] - _RISES[0]))
    return total.transpose(1, 0, 2).reshape(px.size, py.size, 2, 2, 2)


@lean_kernel
def correct_row(
    table: FloatArray, row: int, window: Window, corrections: Corrections, mixed: FloatArray, out: FloatArray
) -> None:
    """Add the weights for each node's slopes to the couplings that `couple_row` left in `out`.

    `mixed` [column, entry] is room to work in.
    """
    count, weights = out.shape[-1], corrections.weights
    here = table[row + window.behind]
    for i in range(count):
        p = here[SLOPE_X, window.side + i] / np.float32(SLOPE_STEP) - np.float32(corrections.first_x)
        q = here[SLOPE_Y, window.side + i] / np.float32(SLOPE_STEP) - np.float32(corrections.first_y)
        m, n = int(p), int(q)
        p, q, one = p - np.float32(m), q - np.float32(n), np.float32(1)
        w00, w01, w10, w11, own = weights[m, n], weights[m, n + 1], weights[m + 1, n], weights[m + 1, n + 1], mixed[i]
        for e in range(own.size):
            own[e] = (one - p) * ((one - q) * w00[e] + q * w01[e]) + p * ((one - q) * w10[e] + q * w11[e])
    entry = 0
    for a in range(weights.shape[2] // (16 * (2 * corrections.side + 1))):
        there = table[row + window.behind + window.ahead - a]
        for b in range(window.side - corrections.side, window.side + corrections.side + 1):
            share = there[AREA, b:]
            for tangent in range(2):
                for unknown in range(2):
                    plane = IMPEDANCE + unknown * PER_UNKNOWN
                    zeta_re, zeta_im = there[plane, b:], there[plane + 1, b:]
                    re, im = out[a, b, tangent, unknown, 0], out[a, b, tangent, unknown, 1]
                    for i in range(count):
                        m_re, m_im = mixed[i, entry + 2], mixed[i, entry + 3]
                        re[i] += share[i] * (mixed[i, entry] + zeta_re[i] * m_re - zeta_im[i] * m_im)
                        im[i] += share[i] * (mixed[i, entry + 1] + zeta_re[i] * m_im + zeta_im[i] * m_re)
                    entry += 4


def bend_weights(slopes: FloatArray, window: Window) -> FloatArray:
    """What each node adds to itself where the ground is curved, as [row, tangent, unknown, real or imaginary, column].

    On a plane, ∇G × J has no part along the ground. On curved ground that part is singular, as the curvature times
    (1 + jkr)·exp(−jkr)·ξ²/r³, where ξ is the offset along either axis.
    """
    along, across = _missed_by_window(window)
    stretch = np.sqrt(1 + slopes**2) * np.sqrt(1 + (slopes**2).sum(axis=0))
    zxx = ndimage.correlate1d(slopes[0], np.array([-1, 0, 1]) / (2 * window.step_x), 0, mode="nearest")
    zxy, zyy = ndimage.correlate1d(slopes, np.array([-1, 0, 1]) / (2 * window.step_y), 2, mode="nearest")
    along, across = along / stretch[0], across / stretch[1]
    even = (zxx * along - zyy * across) / 2
    weights = np.array([[even, zxy * across], [zxy * along, -even]], np.complex64) * np.float32(-1 / (4 * np.pi))
    return np.ascontiguousarray(np.array([weights.real, weights.imag]).transpose(3, 1, 2, 0, 4))


@functools.lru_cache(maxsize=64)
def _missed_by_window(window: Window) -> tuple[complex, complex]:
    """The integral of that term, less its sum over the window's nodes, under a wave that grazes the ground."""

    def terms(x: FloatArray, y: FloatArray) -> ComplexArray:
        r = np.maximum(np.hypot(x, y), 1e-9)
        return np.array([x * x + 0 * y, y * y + 0 * x]) * (1 + 2j * np.pi * r) * np.exp(2j * np.pi * (x - r)) / r**3

    behind = np.arange(-window.ahead, window.behind + 1)[:, None] * window.step_x
    left = np.arange(-window.side, window.side + 1) * window.step_y
    summed = (terms(behind, left) * window.weights()).sum(axis=(1, 2)) * window.step_x * window.step_y
    r, angle = np.meshgrid((np.arange(200) + 0.5) / 25, np.arange(180) * np.pi / 90)
    x, y = r * np.cos(angle), r * np.sin(angle)
    share = (1 - window.on_sheet(x / window.step_x)) * smooth_step((8 - r) / 4)
    along, across = (terms(x, y) * share * r).sum(axis=(1, 2)) * np.pi / 90 / 25 - summed
    return complex(along), complex(across)
