"""The rays that leave at one elevation, as a table."""

import cmath
import math
from collections.abc import Sequence

from rich import box
from rich.table import Table

from hfterrain.core.units import format_length
from hfterrain.profiles.profile import Profile
from hfterrain.uth import Ray

MOST_SHOWN = 12
RANGE_DB = 40.0


def rays_table(profile: Profile, rays: Sequence[Ray], unit: str) -> Table:
    """The strongest rays one by one, then the rest together, then the sum. `rays` come strongest first."""
    table = Table(box=box.SIMPLE_HEAD, caption_justify="left")
    table.add_column("Ray", justify="right")
    table.add_column("Antenna at", justify="right", no_wrap=True)
    table.add_column("Kind")
    table.add_column("Where: distance (height above sea level)")
    table.add_column("Strength", justify="right", no_wrap=True)
    table.add_column("Phase", justify="right", no_wrap=True)
    if not rays:
        table.caption = "No ray leaves at this angle: the ground is in the way."
        return table

    total, shown = sum(ray.field for ray in rays), strongest_rays(rays)
    for number, ray in enumerate(shown, 1):
        places = [
            f"{format_length(x_m, unit, 0)} ({format_length(z_m + profile.base_height_m, unit, 0)})"
            for _, (x_m, z_m) in ray.interactions
        ]
        antenna = format_length(ray.points_m[0][1], unit)
        table.add_row(str(number), antenna, ray.kind, ", ".join(places), *_strength_and_phase(ray.field, total))
    if rest := rays[len(shown) :]:
        label = f"{len(rest)} weaker ray{'s together' if len(rest) > 1 else ''}"
        table.add_row("", "", label, "", *_strength_and_phase(sum(ray.field for ray in rest), total))
    table.add_row("", "", "all together", "", *_strength_and_phase(total, total), style="bold")
    table.caption = "Phase is against the sum: a ray within 90° of it adds to the signal, and any other takes from it."
    return table


def strongest_rays(rays: Sequence[Ray]) -> list[Ray]:
    return [ray for ray in rays[:MOST_SHOWN] if field_db(ray.field) >= field_db(rays[0].field) - RANGE_DB]


def field_db(field: complex) -> float:
    return 20 * math.log10(max(abs(field), 1e-9))


def dbi_text(field: complex) -> str:
    return f"{round(field_db(field), 1) + 0.0:.1f} dBi"


def _strength_and_phase(field: complex, total: complex) -> tuple[str, str]:
    return dbi_text(field), f"{round(math.degrees(cmath.phase(field * total.conjugate())))}°"
