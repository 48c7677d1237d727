"""The 3-D engine's entry points."""

from collections.abc import Callable, Sequence

import numpy as np

from hfterrain.core.arrays import ComplexArray, FloatArray
from hfterrain.fullwave3d.illumination import Dipoles
from hfterrain.fullwave3d.layout import Layout
from hfterrain.fullwave3d.march import March
from hfterrain.fullwave3d.mesh import Mesh
from hfterrain.fullwave3d.radiation import FarField, plane_waves


def far_fields(
    layout: Layout,
    mesh: Mesh,
    sources: Sequence[Dipoles],
    elevation_deg: FloatArray,
    row_done: Callable[[], None] = lambda: None,
) -> ComplexArray:
    """Solve Maxwell's equations over an area of surface-impedance ground.

    Args:
        layout: The bearings that are wanted.
        mesh: The ground, built for that layout.
        sources: The antennas. One march serves them all.
        elevation_deg: The angles that are wanted.
        row_done: Called for each row of the mesh. It may raise to cancel.

    Returns:
        [bearing, source, horizontal or vertical, elevation], with the phase referred to the origin. A lone dipole of
        unit moment has a field of 1 at its broadside.
    """
    march = March(mesh, sources)
    sums = [FarField(mesh, each, layout.clear, elevation_deg, march.mixture.shape[1]) for each in layout.bearings_deg]
    for row, currents in enumerate(march.rows()):
        for each in sums:
            each.add_row(row, currents)
        row_done()
    direct = np.array([[each.of_source(source) for source in march.sources] for each in sums])
    return direct + np.array([np.tensordot(march.mixture, each.of_ground(), 1) for each in sums])


def ground_contributions(
    layout: Layout,
    mesh: Mesh,
    source: Dipoles,
    toward_deg: float,
    elevation_deg: FloatArray,
    row_done: Callable[[], None] = lambda: None,
) -> tuple[ComplexArray, ComplexArray]:
    """Like `far_fields` for one source along the x axis, but it also keeps each node's part in one direction.

    Returns:
        What the nodes radiate at the elevation `toward_deg`, as [horizontal or vertical, row, column]; and the whole
        far field, as [horizontal or vertical, elevation].
    """
    march = March(mesh, [source])
    whole = FarField(mesh, 0.0, layout.clear, elevation_deg, 1)
    toward, tests = plane_waves(0.0, np.array([toward_deg]))
    parts = np.zeros((2, *mesh.z.shape), complex)
    for row, currents in enumerate(march.rows()):
        whole.add_row(row, currents)
        parts[:, row] = tests[..., 0] @ currents[0]
        row_done()
    parts *= march.mixture[0, 0] * np.exp(2j * np.pi * (toward[0] * mesh.x[:, None] + toward[2] * mesh.z))
    return parts, whole.of_source(march.sources[0]) + march.mixture[0, 0] * whole.of_ground()[0]
