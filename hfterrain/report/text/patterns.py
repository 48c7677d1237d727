"""Patterns as a table."""

import numpy as np

from hfterrain.core.arrays import FloatArray
from hfterrain.report.text.wording import Grid, impedance_text, short, signed_db
from hfterrain.studies.merit.curves import Patterns

_TABLE_ANGLES_DEG = (2, 5, 10, 15, 20, 30)


def patterns_grid(patterns: Patterns) -> Grid:
    elevation_deg = patterns.elevation_deg
    angles_deg = [angle_deg for angle_deg in _TABLE_ANGLES_DEG if angle_deg <= elevation_deg[-1]]
    feeds = any(curve.impedance_ohm for curve in patterns.curves)

    def gains(gain_dbi: FloatArray) -> list[str]:
        peak = f"{gain_dbi.max():.1f} at {elevation_deg[gain_dbi.argmax()]:g}°"
        return [peak, *(f"{each:.1f}" for each in np.interp(angles_deg, elevation_deg, gain_dbi))]

    rows = []
    for curve in patterns.curves:
        own, flat = [], []
        if curve.fom_db is not None and curve.flat_fom_db is not None:
            own = [f"{curve.fom_db:.1f}", signed_db(curve.fom_db - curve.flat_fom_db)]
            flat = [f"{curve.flat_fom_db:.1f}", ""]
        feed = [impedance_text(curve.impedance_ohm)] * feeds
        rows.append([short(curve.title), *own, *gains(curve.gain_dbi), *feed])
        rows.append(["  on flat ground", *flat, *gains(curve.flat_gain_dbi)])
    merits = ["Merit (dBi)", "Against flat (dB)"] if patterns.statistics else []
    return Grid(["Antenna", *merits, "Peak (dBi)", *(f"{a}°" for a in angles_deg), *["Feeds (ohms)"] * feeds], rows)
