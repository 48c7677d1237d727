"""Patterns as HFTA's OUT.PRN."""

import re
from collections.abc import Iterator, Sequence

from hfterrain.antennas.stack import Stack
from hfterrain.core.units import METRES_PER
from hfterrain.studies.merit.curves import Curve, Patterns


def out_prn_text(results: Sequence[tuple[str, Patterns]]) -> str:
    """HFTA's output file: gains at whole degrees up to 35°. Each result comes with the name of its statistics."""
    lines = [line for name, each in results for curve in each.curves for line in _prn_block(name, each, curve)]
    return "\r\n".join(lines)


def _prn_block(statistics_name: str, patterns: Patterns, curve: Curve) -> Iterator[str]:
    yield quoted(f"{patterns.freq_mhz:5g} MHz    Ants: {_prn_heights(curve.stack)}")
    yield quoted(f"HFTA: {patterns.profile.name}")
    kinds = dict.fromkeys(re.sub(r"^(\d)el$", r"\1-Ele.", bay.kind.name) for bay in curve.stack.bays)
    yield quoted(f"Antenna: {'/'.join(kinds)}")
    yield '"  Elev."," Gain "'
    for elevation_deg, gain_dbi in zip(patterns.elevation_deg, curve.gain_dbi, strict=True):
        if elevation_deg % 1 == 0 and elevation_deg <= 35:
            yield f"{elevation_deg:.0f}, {gain_dbi:.1f}"
    if curve.fom_db is not None:
        yield quoted(f"For {statistics_name}: Figure of Merit = {curve.fom_db:.1f}")
    yield ""


def _prn_heights(stack: Stack) -> str:
    heights = (
        f"{round(bay.height_m / METRES_PER[stack.unit], 2):g}"
        + {0: "", 180: "*"}.get(round(bay.phase_deg) % 360, f":{bay.phase_deg:g}deg")
        for bay in stack.bays
    )
    return f"{'/'.join(heights)} {'feet' if stack.unit == 'ft' else 'meters'}"


def quoted(text: str) -> str:
    """Spreadsheets open this file too, so a name must not be able to end its cell."""
    return '"' + re.sub(r'[";\x00-\x1f]', " ", text.replace("°", " deg")) + '"'
