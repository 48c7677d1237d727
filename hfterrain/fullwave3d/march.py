"""The march: the ground's currents, solved row by row away from the tower."""

from collections.abc import Iterator, Sequence

import numpy as np

from hfterrain.core.arrays import ComplexArray
from hfterrain.fullwave3d.corrections import bend_weights, correct_row, corrections_for
from hfterrain.fullwave3d.illumination import Dipoles, NearGround
from hfterrain.fullwave3d.mesh import Mesh, smooth_step
from hfterrain.fullwave3d.neighbours import Window, add_solved_rows, couple_row, node_table, relax_rows
from hfterrain.fullwave3d.sheet import Sheet, row_currents

_HANDOVER_START, _HANDOVER_LENGTH = 3.0, 8.0  # wavelengths
_NEGLIGIBLE = 1e-3  # of a source's field
_SAME_POLARISATION = np.eye(2, dtype=np.float32)[..., None, None]


class March:
    """One solve for several sources.

    Near the tower the ground is lit by the sources' exact field. Farther out that field is handed over to the sheet,
    which then holds the whole field, so that its absorbers treat the direct and the reflected waves alike.

    Attributes:
        sources: As they are solved, with stand-ins for any dipoles that touch the ground.
        mixture: [source, solved field]. Antennas at many heights light the ground in only a few independent ways,
            so only those are marched, and each source's currents are a mixture of theirs.
    """

    def __init__(self, mesh: Mesh, sources: Sequence[Dipoles]) -> None:
        self._mesh, self._window = mesh, Window.of(*mesh.steps)
        # Over ridges, one column of nodes holds the sum across them of the whole field.
        self._ridges = mesh.y.size == 1
        columns = round((2 * mesh.margin + max(abs(each.position[:, 1:]).max() for each in sources)) / mesh.step_y)
        wide = mesh.widened(np.arange(-columns, columns + 1) * mesh.step_y) if self._ridges else mesh
        ground = NearGround(wide, sources)
        self.sources = [ground.lifted(source) for source in sources]
        position = np.vstack([source.position for source in self.sources])
        self._sheet = Sheet(mesh, self._window, position[:, 2].max())
        start = position[:, 0].max() + abs(position[:, 1:]).max() + _HANDOVER_START
        rows = min(mesh.x.size, int(np.searchsorted(mesh.x, start + _HANDOVER_LENGTH)))
        self._exact_share = smooth_step((start + _HANDOVER_LENGTH - mesh.x[:rows]) / _HANDOVER_LENGTH)
        self._tower_row = int(np.searchsorted(mesh.x, 0))
        self._exact_share[: self._tower_row + 1] = 1

        fade = self._exact_share[:, None, None] * smooth_step(1 - wide.into_margin)
        incident = np.array([ground.incident(source, rows) * fade for source in self.sources], np.complex64)
        if self._ridges:
            incident = incident.sum(axis=-1, keepdims=True)
        waves = np.array([self._sheet.waves_of(*source, mesh.x[self._tower_row]) for source in self.sources])
        self.mixture, unmix = _independent(incident, waves)
        self._incident, self._direct = np.tensordot(unmix, incident, 1), np.tensordot(unmix, waves, 1)

    def rows(self) -> Iterator[ComplexArray]:
        """Each row's currents in turn, as [solved field, J and M by xyz, column], each times its node's area."""
        window, sheet, count = self._window, self._sheet, self.mixture.shape[1]
        near = _Neighbourhood(self._mesh, window, count)
        carried, direct, shares = sheet.start(count), self._direct.copy(), np.append(self._exact_share, 0)
        for row in range(self._mesh.x.size):
            sheet.step(carried, near.table, near.field, row)
            if self._tower_row < row < shares.size:
                sheet.coast(direct, row)
                carried.waves[:] += np.float32(shares[row - 1] - shares[row]) * direct
            known = near.known[row % window.live]
            known[:] = 0
            if row < self._exact_share.size:
                known[:, :, 0], known[:, :, 1] = self._incident[:, row].real, self._incident[:, row].imag
            sheet.light(carried.waves, near.table, row, known)
            near.take_in(row)
            if row >= window.lag - 1:
                yield near.currents(row - window.lag + 1)


class _Neighbourhood:
    """The unknowns, and the couplings of the few rows that are still being solved."""

    def __init__(self, mesh: Mesh, window: Window, fields: int) -> None:
        columns, self._window, self._weights = mesh.y.size, window, window.weights()
        self._used = self._weights > 0
        if columns == 1:  # ridges: the window's two halves are mirror images, and its columns are all the same node
            self._weights *= 1 + np.sign(np.arange(-window.side, window.side + 1, dtype=np.float32))
            self._used &= np.arange(2 * window.side + 1) == window.side
        self.table = node_table(mesh.z, mesh.slopes, mesh.area, mesh.impedance, window)
        self.field = np.zeros((fields, len(self.table), 2, 2, self.table.shape[2]), np.float32)
        self.known = np.zeros((window.live, fields, 2, 2, columns), np.float32)
        kept = window.ahead + window.live, 2 * window.side + 1
        self._couplings = np.zeros((window.live, *kept, 2, 2, 2, columns), np.float32)
        self._passing = np.empty((2, 2, 2, columns), np.float32)
        self._corrections, self._bends = corrections_for(mesh.slopes, window), bend_weights(mesh.slopes, window)
        self._green, self._total = np.empty((7, columns), np.float32), np.empty((2, 2, columns), np.float32)
        self._mixed = np.empty((columns, self._corrections.weights.shape[2]), np.float32)

    def take_in(self, row: int) -> None:
        """Couple a new row, whose `known` field is ready, and improve it and the rows just behind it."""
        window, ring = self._window, row % self._window.live
        coupling, is_ridges = self._couplings[ring], self._couplings.shape[-1] == 1
        if is_ridges:
            coupling[:] = 0
        coupling[window.ahead, window.side] = self._bends[row]
        couple_row(self.table, row, window, self._weights, self._green, coupling)
        correct_row(self.table, row, window, self._corrections, self._mixed, coupling)
        if is_ridges:
            coupling[:, window.side] = coupling.sum(axis=1) * _SAME_POLARISATION
        add_solved_rows(
            self.table, self.field, row, window, self._weights, self._green, self._passing, self.known[ring]
        )
        oldest = max(0, row - window.live + 1)
        relax_rows(self.field, self.known, self._couplings, self._used, oldest, row, window, self._total)

    def currents(self, row: int) -> ComplexArray:
        """[field, J and M by xyz, column], each times its node's area."""
        padded = row + self._window.behind
        currents = np.empty((len(self.field), 6, self.known.shape[-1]), np.complex64)
        for own, out in zip(self.field, currents, strict=True):
            row_currents(self.table[padded], own[padded], self._window.side, out)
        return currents


def _independent(incident: ComplexArray, waves: ComplexArray) -> tuple[ComplexArray, ComplexArray]:
    """The mixture [source, field] that rebuilds the sources from the fewest fields, and the one that makes those."""
    gram = np.zeros((len(incident),) * 2, complex)
    for part in (incident, waves):
        flat = part.reshape(len(part), -1).astype(complex)
        overlap = flat @ flat.conj().T
        gram += overlap / np.trace(overlap).real
    size = np.sqrt(gram.diagonal().real)
    power, vectors = np.linalg.eigh(gram / np.outer(size, size))
    vectors = vectors[:, power > _NEGLIGIBLE**2]
    return size[:, None] * vectors, (vectors.conj().T / size).astype(np.complex64)
