"""How far the ground beside a radial may move its merit."""

import numpy as np

from hfterrain.core.arrays import FloatArray
from hfterrain.solvers.sites import Site
from hfterrain.solvers.views import View


def sideways_spread_db(site: Site, view: View, heights_m: FloatArray, freq_mhz: float) -> FloatArray:
    """One standard deviation of a radial's merit against the 3-D merit, by antenna height. Not yet estimated."""
    return np.zeros(len(heights_m))
