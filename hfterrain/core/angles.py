"""The elevations at which every pattern is solved."""

import numpy as np

MERIT_ANGLES_DEG = np.r_[np.arange(1, 141) / 4, np.arange(35.5, 90), 90.0]
"""Each quarter degree up to 35°, where terrain makes fine lobes, and then the edges of each whole degree's bin."""
MERIT_ANGLES_DEG.flags.writeable = False
