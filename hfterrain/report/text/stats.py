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
    summary.add_row("50% up to", *(f"{band.percentile_deg(50)}°" for band in bands))
    summary.add_row("90% up to", *(f"{band.percentile_deg(90)}°" for band in bands))
    if any(band.open_share is not None for band in bands):
        summary.add_row("Hours open", *("-" if band.open_share is None else f"{band.open_share:.0%}" for band in bands))
    summary.add_row("Above 35°", *(f"{band.above_share:.0%}" for band in bands))
    angles, top_deg = _table("Angle", bands), shown_top_deg(bands)
    for index, angle in enumerate(ELEVATION_DEG[:top_deg]):
        angles.add_row(f"{angle:4}°", *(f"{100 * band.share[index]:.1f}" for band in bands))
    return [stats_heading(path), summary, f"Percent of the openings, from 1° to {top_deg}°", angles]


def shown_top_deg(bands: Sequence[BandStatistics]) -> int:
    """35°, or as far as it takes to show nearly all the signals of the bands that open."""
    open_bands = [band for band in bands if not band.hardly_opens] or bands
    return max(35, *(band.percentile_deg(98) for band in open_bands))


def _table(corner: str, bands: Sequence[BandStatistics]) -> Table:
    table = Table(corner, box=box.SIMPLE_HEAD, padding=0, pad_edge=False)
    for band in bands:
        table.add_column(band.band, justify="right", no_wrap=True)
    return table
