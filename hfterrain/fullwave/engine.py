"""The full-wave engine's entry point."""

from collections.abc import Sequence

from hfterrain.core.arrays import ComplexArray, FloatArray
from hfterrain.fullwave.equation import build_equation
from hfterrain.fullwave.illumination import Emitters, illuminate
from hfterrain.fullwave.march import solve_surface_field
from hfterrain.fullwave.mesh import build_mesh
from hfterrain.fullwave.radiation import radiate
from hfterrain.ground.scene import Source, Surface


def fullwave_field(surface: Surface, sources: Sequence[Source], elevation_deg: FloatArray) -> ComplexArray:
    """The far field [source, elevation], from Maxwell's equations on a surface-impedance ground.

    In the plane of the profile a point source's far field equals a line source's, so this 2-D solve is exact for
    terrain that does not change sideways.
    """
    emitters = Emitters.of(sources, surface.wavelength_m)
    mesh = build_mesh(surface, emitters.x, emitters.z)
    equation = build_equation(mesh)
    incident, emitters = illuminate(mesh, equation.nodes, emitters, len(sources))
    return radiate(mesh, solve_surface_field(equation, incident, mesh.has_wall), emitters, elevation_deg)
