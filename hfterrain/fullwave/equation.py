"""The boundary integral equation on a mesh.

    u/2 + ∫ (jkη·G − ∂G/∂n') u ds' = incident,    G = −(j/4)·H0(kr)

u is the field along the ridges (E for horizontal polarisation, H for vertical) and η the surface impedance.
The integral is a plain sum over nodes. Three corrected weights about each node make up for G's singularity, so that
on straight ground the sum is exact for waves at normal and at grazing incidence. That is why four nodes to the
wavelength are enough.
"""

from typing import NamedTuple

import numpy as np

from hfterrain.core.arrays import ComplexArray, FloatArray
from hfterrain.fullwave.mesh import Mesh

_ZETA_3, _ZETA_5, _ZETA_7 = 1.2020569, 1.0369278, 1.0083493


class Equation(NamedTuple):
    """The matrix, by its generators. `neighbour` is added to the entries next to the diagonal, by column."""

    nodes: FloatArray
    arc: FloatArray
    diagonal: ComplexArray
    neighbour: ComplexArray

    def first(self, count: int) -> "Equation":
        return Equation(self.nodes[:, :count].copy(), self.arc[:count], self.diagonal[:count], self.neighbour[:count])

    def mirrored(self) -> "Equation":
        """With the nodes in reverse order, for a march towards the rear."""
        nodes, arc, diagonal, neighbour = self
        return Equation(nodes[:, ::-1].copy(), -arc[::-1], diagonal[::-1].copy(), neighbour[::-1].copy())


def green_corrections(step: FloatArray) -> tuple[ComplexArray, FloatArray]:
    """The value that stands for G at a node itself, and what is added to G at each of its neighbours.

    Sampling a wave at spacing h adds the aliases of G's spectrum, a series in kh with zeta functions for coefficients.
    """
    square = step * step
    normal = square * (_ZETA_3 + square * (0.75 * _ZETA_5 + square * 0.625 * _ZETA_7)) / (4 * np.pi)
    grazing = square * (3 * _ZETA_3 + square * (8.75 * _ZETA_5 + square * 28.875 * _ZETA_7)) / (4 * np.pi)
    neighbour = (grazing - normal) / (4 * np.sin(np.pi * step) ** 2)
    return -0.25j - (np.log(step / 2) + np.euler_gamma) / (2 * np.pi) - normal - 2 * neighbour, neighbour


def build_equation(mesh: Mesh) -> Equation:
    weight = mesh.taper * np.pi / 2
    even = mesh.impedance * (mesh.step * weight)
    whole = np.rint(mesh.x)
    nodes = np.array(
        [whole, mesh.x - whole, mesh.z, even.real, even.imag, -mesh.rise * weight, mesh.run * weight], np.float32
    )
    own, neighbour = green_corrections(mesh.step)
    slope = np.arctan2(mesh.rise, mesh.run)
    bend = np.zeros_like(slope)
    bend[1:-1] = (slope[2:] - slope[:-2]) / 2
    diagonal = 0.5 + 4j * even * own - bend / (4 * np.pi)
    return Equation(nodes, mesh.arc, diagonal.astype(np.complex64), (4j * even * neighbour).astype(np.complex64))
