"""A sine and cosine that vectorise, which the C library's do not."""

import numpy as np

from hfterrain.core.jit import inline


@inline
def cos_sin_of_turns(turns: float) -> tuple[float, float]:
    """The cosine and sine of 2π·turns, to 1e-12: Taylor series of a quarter of the angle, doubled twice."""
    x = 0.5 * np.pi * (turns - np.floor(turns + 0.5))
    y = x * x
    sine = x * (
        1 - y * (1 / 6 - y * (1 / 120 - y * (1 / 5040 - y * (1 / 362880 - y * (1 / 39916800 - y / 6227020800)))))
    )
    cosine = 1 - y * (1 / 2 - y * (1 / 24 - y * (1 / 720 - y * (1 / 40320 - y * (1 / 3628800 - y / 479001600)))))
    cosine, sine = 1 - 2 * sine * sine, 2 * sine * cosine
    return 1 - 2 * sine * sine, 2 * sine * cosine
