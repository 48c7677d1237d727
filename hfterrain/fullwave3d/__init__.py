"""The 3-D engine: the magnetic field integral equation, marched over an area of ground.

`layout` chooses the area and `mesh` holds it. `march` solves it row by row: nodes light their `neighbours` directly,
with `corrections`, and all the ground behind by way of a `sheet` of plane waves. `radiation` gives the far field.
Lengths are wavelengths throughout, and time goes as exp(+jwt).
"""

from hfterrain.fullwave3d.engine import far_fields, ground_contributions
from hfterrain.fullwave3d.illumination import Dipoles
from hfterrain.fullwave3d.layout import STEEPEST, Layout, build_mesh, lay_out
from hfterrain.fullwave3d.mesh import Mesh

__all__ = ["STEEPEST", "Dipoles", "Layout", "Mesh", "build_mesh", "far_fields", "ground_contributions", "lay_out"]
