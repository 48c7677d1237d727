"""The statistics of any path on Earth, from the packaged table."""

import numpy as np

from hfterrain.core.arrays import FloatArray
from hfterrain.core.errors import InputError
from hfterrain.core.locations import Location
from hfterrain.elevation_stats.statistics import TOP_DEG, BandStatistics, PathStatistics
from hfterrain.elevation_stats.table import BANDS, COUNTINGS, SHORTEST_M, Geometry, packaged_table
from hfterrain.elevation_stats.targets import Target, arc_deg, bearings_and_distances, central_bearing_deg

_SAME_PLACE_M = 1e3
_WITHIN_REGION_M = 400e3
_NEAR_ANTIPODE_M = 19_500e3
_WIDE_ARC_DEG = 60.0
_RUN_LATITUDES_DEG = (-65.0, 76.0)
_TRACE = 1e-4


def parse_counting(text: str) -> str:
    """The name of a counting, however it is capitalised."""
    counting = text.strip().lower().replace("_", "-")
    if counting not in COUNTINGS:
        raise InputError(f"'{counting}' is not a way of counting. Use {' or '.join(COUNTINGS)}.")
    return counting


def path_statistics(station: Location, target: Target, counting: str = "time-share") -> PathStatistics:
    """Along the short path. A region's cities count by how often each can be reached."""
    counting = parse_counting(counting)
    _, all_distances_m = bearings_and_distances(station, target.places)
    if all_distances_m.max() < _SAME_PLACE_M:
        raise InputError(f"The target {target} is the station itself. Give the far end of the path, such as europe.")
    # The station's own city has no bearing, and is not reached by way of the ionosphere.
    least_m = min(SHORTEST_M, all_distances_m.max())
    places = [place for place, metres in zip(target.places, all_distances_m, strict=True) if metres >= least_m]
    bearings_deg, distances_m = bearings_and_distances(station, places)
    geometry = Geometry.of([(station, place) for place in places])
    hours = packaged_table("time-share").look_up(geometry)
    counts = hours if counting == "time-share" else packaged_table(counting).look_up(geometry)
    title, azimuth_deg = f"{station} to {target}", central_bearing_deg(bearings_deg)
    notes = _bearing_notes(target, bearings_deg, all_distances_m, azimuth_deg) + _reach_notes(station, distances_m)
    bands = _bands(counts.mean(axis=0), np.minimum(hours.sum(axis=2), 1).mean(axis=0))
    return PathStatistics(title, bands, azimuth_deg, float(distances_m.mean()), tuple(notes))


def _bands(counts: FloatArray, open_shares: FloatArray) -> dict[str, BandStatistics]:
    # A band that never opens still needs angles, and gets its neighbours'. If all are above 35°, it gets 35°.
    places = np.arange(len(BANDS))
    nearby = 0.01 ** abs(places[:, None] - places) @ counts
    counts = counts + _TRACE * nearby / nearby.sum(axis=1, keepdims=True)
    above_shares = counts[:, TOP_DEG] / counts.sum(axis=1)
    low = counts[:, :TOP_DEG].copy()
    low[:, -1] += _TRACE * counts[:, TOP_DEG]
    return {
        band: BandStatistics(band, each / each.sum(), float(open_share), float(above_share))
        for band, each, open_share, above_share in zip(BANDS, low, open_shares, above_shares, strict=True)
    }


def _bearing_notes(target: Target, bearings_deg: FloatArray, distances_m: FloatArray, azimuth_deg: float) -> list[str]:
    cure = f"The bearing {azimuth_deg:.0f}° serves only part of it: for another part, give a location as the target."
    spread_deg = arc_deg(bearings_deg)
    if len(target.places) == 1:
        antipode = f"{target} is almost opposite the station on the globe, so signals may take any bearing."
        return [antipode] if distances_m[0] > _NEAR_ANTIPODE_M else []
    if distances_m.min() < _WITHIN_REGION_M or (spread_deg > 150 and distances_m.min() < _NEAR_ANTIPODE_M / 2):
        return [f"The station is in or next to {target}. {cure}"]
    return [f"Seen from the station, {target} spreads over {spread_deg:.0f}°. {cure}"] * (spread_deg > _WIDE_ARC_DEG)


def _reach_notes(station: Location, distances_m: FloatArray) -> list[str]:
    notes = []
    if distances_m.max() < SHORTEST_M:
        notes.append(
            f"The path is only {distances_m.max() / 1e3:.0f} km long. It gets the statistics of "
            f"{SHORTEST_M / 1e3:.0f} km, which leave out the ground wave."
        )
    if not _RUN_LATITUDES_DEG[0] <= station.latitude_deg <= _RUN_LATITUDES_DEG[1]:
        notes.append("The station is nearer a pole than any that the statistics were made for, so they are less sure.")
    return notes
