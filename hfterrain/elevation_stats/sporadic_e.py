"""Take-off angles on 6 m, where signals go by sporadic E. The layer is thin and low, so geometry gives them."""

import math

import numpy as np

from hfterrain.core.arrays import FloatArray
from hfterrain.elevation_stats.statistics import ELEVATION_DEG

LAYER_M = 105e3
LONGEST_HOP_M = 2_300e3
USUAL_LENGTHS_M = (600e3, 2 * LONGEST_HOP_M)
"""A shorter path needs a very dense cloud, and a longer one needs three clouds in a row."""

_EARTH_RADIUS_M = 6_371e3
# Two assumptions, as nobody has counted: a mode is less likely by e for this much steeper a ray, which needs a denser
# cloud, and is half as likely for each further hop.
_STEEPNESS_DEG = 8.0
_ODDS_OF_ANOTHER_HOP = 0.5


def hop_angle_deg(hop_m: float, layer_m: float = LAYER_M) -> float:
    """The elevation of a ray that a mirror at that height brings down so far away, on a round Earth."""
    half_rad = hop_m / (2 * _EARTH_RADIUS_M)
    return math.degrees(math.atan2(math.cos(half_rad) - 1 / (1 + layer_m / _EARTH_RADIUS_M), math.sin(half_rad)))


def sporadic_e_share(length_m: float, layer_m: float = LAYER_M, steepness_deg: float = _STEEPNESS_DEG) -> FloatArray:
    """The share of the signals at each of ELEVATION_DEG, for a path of that length."""
    fewest, share = math.ceil(length_m / LONGEST_HOP_M), np.zeros(ELEVATION_DEG.size)
    for extra in range(3):
        angle_deg = max(hop_angle_deg(length_m / (fewest + extra), layer_m), 0.5)
        width_deg = math.hypot(0.8, 0.08 * angle_deg)  # the layer's height varies by some 8%
        bump = np.exp(-0.5 * ((ELEVATION_DEG - angle_deg) / width_deg) ** 2)
        share += _ODDS_OF_ANOTHER_HOP**extra * math.exp(-angle_deg / steepness_deg) * bump / bump.sum()
    return share / share.sum()


def sporadic_e_doubts(length_m: float) -> dict[str, FloatArray]:
    """The same under other assumptions that are about as likely."""
    return {
        "a low layer": sporadic_e_share(length_m, 97e3, _STEEPNESS_DEG / 2),
        "a high, dense layer": sporadic_e_share(length_m, 113e3, 3 * _STEEPNESS_DEG),
    }
