"""What a model's solves have in common when only its height, its ground or its frequency changes."""

import functools
from dataclasses import dataclass, field, replace

import numpy as np

from hfterrain.antennas.mom.basis import Basis, build_basis
from hfterrain.antennas.mom.matrix.coupling import add_direct
from hfterrain.antennas.mom.matrix.symmetry import Mirror, find_mirror
from hfterrain.antennas.mom.mesh import DIRECTION, LENGTH, START, Mesh
from hfterrain.core.arrays import ComplexArray

_MOST_KEPT_UNKNOWNS = 1200  # 23 MB a matrix


@dataclass(frozen=True)
class Structure:
    """A mesh that is moved to the origin. Two are equal if they have the same shape and the same joints."""

    key: bytes
    mesh: Mesh = field(compare=False)
    _direct: dict[float, ComplexArray | None] = field(default_factory=dict, compare=False)

    @functools.cached_property
    def basis(self) -> Basis:
        return build_basis(self.mesh)

    @functools.cached_property
    def mirror(self) -> Mirror | None:
        return find_mirror(self.mesh, self.basis)

    def direct_reactions(self, wavenumber: float) -> ComplexArray:
        """A new array of the reactions through free space. They are kept if asked for twice running."""
        kept = self._direct.get(wavenumber)
        if kept is not None:
            return kept.copy()
        half = np.zeros((self.basis.size, self.basis.size), complex)
        add_direct(half, self.mesh, self.basis, wavenumber)
        is_worth_keeping = wavenumber in self._direct and self.basis.size <= _MOST_KEPT_UNKNOWNS
        self._direct.clear()
        self._direct[wavenumber] = half.copy() if is_worth_keeping else None
        return half


def structure_of(mesh: Mesh) -> Structure:
    """The same object for each mesh of one shape, while it is among the last few that were solved.

    Its numbers are rounded, so that no answer depends on which mesh of that shape came first.
    """
    geometry = mesh.geometry.copy()
    geometry[:, START:DIRECTION] -= geometry[0, START:DIRECTION].copy()
    geometry = geometry.round(12) + 0.0
    # The integrals along a thin wire need directions of exactly unit length.
    geometry[:, DIRECTION:LENGTH] /= np.linalg.norm(geometry[:, DIRECTION:LENGTH], axis=1, keepdims=True)
    key = b"".join(part.tobytes() for part in (geometry, mesh.wire, mesh.node, mesh.grounded))
    return _first_seen(Structure(key, replace(mesh, geometry=geometry)))


def forget_structures() -> None:
    """Make the next solve start from nothing, as a benchmark must."""
    _first_seen.cache_clear()


@functools.lru_cache(maxsize=4)
def _first_seen(structure: Structure) -> Structure:
    return structure
