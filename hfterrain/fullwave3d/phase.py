"""A sine and cosine that inner loops can vectorise."""

import math

import numpy as np

from hfterrain.core.jit import inline

f32 = np.float32


@inline
def cos_sin(turns: f32) -> tuple[f32, f32]:
    """Of an angle in turns, in single precision, by the series for half the angle."""
    t = (turns - np.floor(turns + f32(0.5))) * f32(math.pi)
    u = t * t
    sine = t * (f32(1) + u * (f32(-1 / 6) + u * (f32(1 / 120) + u * (f32(-1 / 5040) + u * f32(1 / 369000)))))
    cosine = f32(1) + u * (f32(-0.5) + u * (f32(1 / 24) + u * (f32(-1 / 720) + u * f32(1 / 41400))))
    return f32(1) - f32(2) * sine * sine, f32(2) * sine * cosine
