"""Patterns as numbers: JSON, a table, CSV, and HFTA's OUT.PRN."""

import re
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from hfterrain.antennas.stack import Stack
from hfterrain.core.arrays import FloatArray
from hfterrain.core.units import METRES_PER
from hfterrain.report.spreadsheet import csv_text
from hfterrain.report.wording import Grid, impedance_text, short, signed_db
from hfterrain.solvers.lineup import decibels
from hfterrain.studies.curves import Curve, Patterns

if TYPE_CHECKING:
    from hfterrain.studies.rays import TracedRays

_TABLE_ANGLES_DEG = (2, 5, 10, 15, 20, 30)


def rounded(value_db: FloatArray | float | None) -> Any:
    """For JSON: a number, nested lists of them, or None."""
    return None if value_db is None else np.round(np.asarray(value_db, float), 4).tolist()


def impedance_json(bays: Sequence[Sequence[complex]]) -> dict[str, Any]:
    return {"impedance_ohm": rounded(np.array([[z.real, z.imag] for feeds in bays for z in feeds]))} if bays else {}


def curve_json(curve: Curve) -> dict[str, Any]:
    return {
        "label": curve.stack.label,
        "gain_dbi": rounded(curve.gain_dbi),
        "fom_db": rounded(curve.fom_db),
        **impedance_json(curve.impedance_ohm),
    }


def patterns_json(results: Sequence[Patterns], notes: Sequence[str]) -> dict[str, Any]:
    curves = [({"profile": each.profile.name, "freq_mhz": each.freq_mhz}, c) for each in results for c in each.curves]
    return {
        "elevation_deg": results[0].elevation_deg.tolist(),
        "curves": [case | curve_json(curve) for case, curve in curves],
        "flat_curves": [
            case
            | {
                "label": curve.stack.label,
                "gain_dbi": rounded(curve.flat_gain_dbi),
                "fom_db": rounded(curve.flat_fom_db),
            }
            for case, curve in curves
        ],
        "warnings": list(notes),
    }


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
        rows.append([short(curve.stack.label), *own, *gains(curve.gain_dbi), *feed])
        rows.append(["  on flat ground", *flat, *gains(curve.flat_gain_dbi)])
    merits = ["Merit (dBi)", "Against flat (dB)"] if patterns.statistics else []
    return Grid(["Antenna", *merits, "Peak (dBi)", *(f"{a}°" for a in angles_deg), *["Feeds (ohms)"] * feeds], rows)


def patterns_csv(results: Sequence[tuple[str, Patterns]]) -> str:
    """One row for each angle of each curve. Each result comes with the name of its path."""
    header = "path freq_mhz antenna fom_db flat_fom_db elevation_deg gain_dbi flat_gain_dbi"
    rows = [
        [name, each.freq_mhz, curve.stack.label, rounded(curve.fom_db), rounded(curve.flat_fom_db), *point]
        for name, each in results
        for curve in each.curves
        for point in zip(
            each.elevation_deg.tolist(), rounded(curve.gain_dbi), rounded(curve.flat_gain_dbi), strict=True
        )
    ]
    return csv_text([header.split(), *rows])


def out_prn_text(results: Sequence[tuple[str, Patterns]]) -> str:
    """HFTA's output file: gains at whole degrees up to 35°. Each result comes with the name of its statistics."""
    lines = [line for name, each in results for curve in each.curves for line in _prn_block(name, each, curve)]
    return "\r\n".join(lines)


def _prn_block(statistics_name: str, patterns: Patterns, curve: Curve) -> Iterator[str]:
    yield _quoted(f"{patterns.freq_mhz:5g} MHz    Ants: {_prn_heights(curve.stack)}")
    yield _quoted(f"HFTA: {patterns.profile.name}")
    kinds = dict.fromkeys(re.sub(r"^(\d)el$", r"\1-Ele.", bay.kind.name) for bay in curve.stack.bays)
    yield _quoted(f"Antenna: {'/'.join(kinds)}")
    yield '"  Elev."," Gain "'
    for elevation_deg, gain_dbi in zip(patterns.elevation_deg, curve.gain_dbi, strict=True):
        if elevation_deg % 1 == 0 and elevation_deg <= 35:
            yield f"{elevation_deg:.0f}, {gain_dbi:.1f}"
    if curve.fom_db is not None:
        yield _quoted(f"For {statistics_name}: Figure of Merit = {curve.fom_db:.1f}")
    yield ""


def _prn_heights(stack: Stack) -> str:
    heights = (
        f"{round(bay.height_m / METRES_PER[stack.unit], 2):g}"
        + {0: "", 180: "*"}.get(round(bay.phase_deg) % 360, f":{bay.phase_deg:g}deg")
        for bay in stack.bays
    )
    return f"{'/'.join(heights)} {'feet' if stack.unit == 'ft' else 'meters'}"


def _quoted(text: str) -> str:
    """Spreadsheets open this file too, so a name must not be able to end its cell."""
    return '"' + re.sub(r'[";\x00-\x1f]', " ", text.replace("°", " deg")) + '"'


def rays_json(traced: "TracedRays") -> list[dict[str, Any]]:
    """A ray's points are (distance, height above sea level), from the antenna on."""
    return [
        {
            "kind": ray.kind,
            "points_m": rounded(np.array(ray.points_m) + np.array([0, traced.profile.base_height_m])),
            "strength_dbi": rounded(decibels(abs(ray.field) ** 2)),
            "phase_deg": rounded(np.angle(ray.field, deg=True)),
        }
        for ray in traced.rays
    ]
