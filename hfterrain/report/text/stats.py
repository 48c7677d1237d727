"""Take-off angle statistics as tables."""

from collections.abc import Sequence

from rich import box
from rich.console import RenderableType
from rich.table import Table

from hfterrain.elevation_stats import ELEVATION_DEG, BandStatistics, PathStatistics


def stats_heading(path: PathStatistics) -> str:
    if path.azimuth_deg is None or path.distance_m is None:
        return path.title
    return f"{path.title}: bearing {round(path.azimuth_deg) % 360}°, {path.distance_m / 1000:,.0f} km"


def stats_tables(path: PathStatistics, bands: Sequence[BandStatistics]) -> list[RenderableType]:
    """The summary of each band, then every angle."""
    summary = _table("", bands)
    summary.add_row("50% at or below", *(f"{band.percentile_deg(50)}°" for band in bands))
    summary.add_row("90% at or below", *(f"{band.percentile_deg(90)}°" for band in bands))
    if any(band.open_share is not None for band in bands):
        summary.add_row("Hours open", *("-" if band.open_share is None else f"{band.open_share:.0%}" for band in bands))
    summary.add_row("Above 35°, left out", *(f"{band.above_share:.0%}" for band in bands))
    angles = _table("Angle", bands)
    for index, angle in enumerate(ELEVATION_DEG):
        angles.add_row(f"{angle:4}°", *(f"{100 * band.share[index]:.1f}" for band in bands))
    return [stats_heading(path), summary, "Percent of the openings from 1° to 35°", angles]


def _table(corner: str, bands: Sequence[BandStatistics]) -> Table:
    table = Table(corner, box=box.SIMPLE_HEAD, padding=(0, 0, 0, 1), pad_edge=False)
    for band in bands:
        table.add_column(band.band, justify="right", no_wrap=True)
    return table
