"""The figure of merit: a pattern's gain, averaged in power over the angles at which signals leave."""

import functools

import numpy as np

from hfterrain.core.arrays import FloatArray
from hfterrain.elevation_stats.statistics import ELEVATION_DEG, TOP_DEG

_LEAST_POWER = 1e-30
_SLACK_DEG = 1e-6


def merit_weights(share: FloatArray, elevation_deg: FloatArray) -> FloatArray:
    """Weights on a pattern's angles, such that Σ weights·power is the figure of merit as a power ratio.

    Each whole degree's share is spread over the degree around it by the trapezoid rule. The last bin stops at 35°,
    so that the figure is the same however far the pattern reaches. `share` may have leading axes.
    """
    angles_deg = np.asarray(elevation_deg, float)
    low_deg, high_deg = ELEVATION_DEG - 0.5, np.minimum(ELEVATION_DEG + 0.5, TOP_DEG)
    inside = (angles_deg[:-1] >= low_deg[:, None] - _SLACK_DEG) & (angles_deg[1:] <= high_deg[:, None] + _SLACK_DEG)
    steps = inside * np.diff(angles_deg) / (high_deg - low_deg)[:, None]
    if not np.allclose(steps.sum(axis=1), 1):
        raise ValueError(f"A figure of merit needs the pattern at every half degree from 0.5° to {TOP_DEG}°.")
    bins = (np.pad(steps, ((0, 0), (0, 1))) + np.pad(steps, ((0, 0), (1, 0)))) / 2
    return np.asarray(share, float) @ bins


def figure_of_merit_db(gain_power: FloatArray, share: FloatArray, elevation_deg: FloatArray) -> FloatArray:
    """In dBi, of gains over isotropic whose last axis is `elevation_deg`."""
    power = np.sum(gain_power * (share @ degree_weights(elevation_deg)), axis=-1)
    return 10 * np.log10(np.maximum(power, _LEAST_POWER))


def degree_weights(elevation_deg: FloatArray) -> FloatArray:
    """[whole degree, angle]: the weights that average a pattern's power over each one-degree bin."""
    return _degree_weights(np.asarray(elevation_deg, float).tobytes())


@functools.lru_cache(8)
def _degree_weights(angles: bytes) -> FloatArray:
    return merit_weights(np.eye(ELEVATION_DEG.size), np.frombuffer(angles))
