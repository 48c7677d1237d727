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
        mesh, window, sheet = self._mesh, self._window, self._sheet
        (rows, columns), count = mesh.z.shape, self.mixture.shape[1]
        table = node_table(mesh.z, mesh.slopes, mesh.area, mesh.impedance, window)
        weights, corrections = window.weights(), corrections_for(mesh.slopes, window)
        bends = bend_weights(mesh.slopes, window)
        field = np.zeros((count, len(table), 2, 2, table.shape[2]), np.float32)
        known = np.zeros((window.lag, count, 2, 2, columns), np.float32)
        couplings = np.zeros((window.lag, *weights.shape, 2, 2, 2, columns), np.float32)
        carried, direct = sheet.start(count), self._direct.copy()
        waves = carried.waves
        green, total = np.empty((7, columns), np.float32), np.empty((2, 2, columns), np.float32)
        mixed, unweighted = np.empty((columns, corrections.weights.shape[2]), np.float32), weights == 0
        shares = np.append(self._exact_share, 0)
        for row in range(rows):
            ring = row % window.lag
            sheet.step(carried, table, field, row)
            if self._tower_row < row < shares.size:
                sheet.coast(direct, row)
                waves += np.float32(shares[row - 1] - shares[row]) * direct
            known[ring] = 0
            if row < self._exact_share.size:
                known[ring, :, :, 0], known[ring, :, :, 1] = self._incident[:, row].real, self._incident[:, row].imag
            sheet.light(waves, table, row, known[ring])
            couplings[ring, unweighted] = 0
            couple_row(table, row, window, weights, green, couplings[ring])
            correct_row(table, row, window, corrections, mixed, couplings[ring])
            couplings[ring, window.ahead, window.side] += bends[row]
            if self._ridges:
                across = couplings[ring].sum(axis=1)
                couplings[ring] = 0
                couplings[ring, :, window.side] = across
            add_solved_rows(field, couplings[ring], row, window, known[ring])
            oldest = row - window.lag + 1
            relax_rows(field, known, couplings, max(0, oldest), row, window, total)
            if oldest >= 0:
                currents = np.empty((count, 6, columns), np.complex64)
                for own, out in zip(field, currents, strict=True):
                    row_currents(table[oldest + window.behind], own[oldest + window.behind], window.side, out)
                yield currents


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
