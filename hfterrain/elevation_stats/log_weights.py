"""From the contacts in a log to the weights of bands and targets."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from hfterrain.core.arrays import FloatArray, IntArray
from hfterrain.core.bands import BAND_MHZ
from hfterrain.core.errors import InputError
from hfterrain.core.geodesy import bearings_and_distances_to
from hfterrain.core.locations import Location
from hfterrain.elevation_stats.adif import Log
from hfterrain.elevation_stats.targets import REGIONS, Target, by_long_path
from hfterrain.elevation_stats.voacap.modes import SHORTEST_M

LEAST_SHARE = 0.01
"""A band or a region with fewer of the contacts is left out, since each costs time and changes nothing."""

_BEARINGS_A_REGION = 6
_LENGTHS_A_BEARING = 3


@dataclass(frozen=True, eq=False)
class LogWeights:
    """`contacts` is [band, target]. Each target is named for a region, and its places are those really worked there."""

    bands: tuple[str, ...]
    targets: tuple[Target, ...]
    contacts: FloatArray
    summary: str


def log_weights(log: Log, station: Location) -> LogWeights:
    """Gather a log's contacts by band and by the nearest region, as seen from a station."""
    contacts, counts = list(log.contacts), np.array(list(log.contacts.values()), float)
    places = np.array([(each.place.latitude_deg, each.place.longitude_deg) for each in contacts]).reshape(-1, 2)
    bearings_deg, distances_m = bearings_and_distances_to(station, *places.T)
    near = int(counts[distances_m < SHORTEST_M].sum())
    counts[distances_m < SHORTEST_M] = 0
    left_out = [
        f"{count:,} {reason}"
        for count, reason in (
            (log.unplaced, "with no locator or coordinates"),
            (log.off_band, "not by sky wave on 160m to 6m"),
            (near, f"within {SHORTEST_M / 1e3:.0f} km"),
        )
        if count
    ]
    summary = f"{int(counts.sum()):,} of the {log.records:,} records in {log.name} could be placed."
    summary += f" Left out: {', '.join(left_out)}." if left_out else ""
    if not counts.any():
        raise InputError(f"{summary} Let your logger fill in the locators, and export the log again.")

    keys = list(zip(_nearest_regions(places), (each.long_path for each in contacts), strict=True))
    by_key: Counter[tuple[str, bool]] = Counter()
    by_band = dict.fromkeys(BAND_MHZ, 0.0)
    for contact, key, count in zip(contacts, keys, counts.tolist(), strict=True):
        by_key[key] += count  # type: ignore[assignment]
        by_band[contact.band] += count
    bands = [band for band, count in by_band.items() if count >= LEAST_SHARE * counts.sum()]
    chosen = [key for key, count in by_key.most_common() if count >= LEAST_SHARE * counts.sum()]
    band_of, targets, table = np.array([each.band for each in contacts]), [], []
    for name, long_path in chosen:
        own = np.flatnonzero(np.array([key == (name, long_path) for key in keys]) & (counts > 0))
        groups = _groups(own, bearings_deg, distances_m, counts)
        spots = tuple(contacts[middle].place for middle, _ in groups)
        target = Target(name, REGIONS[name].title, spots, contacts=tuple(count for _, count in groups))
        targets.append(by_long_path(target) if long_path else target)
        table.append([counts[own][band_of[own] == band].sum() for band in bands])
    return LogWeights(tuple(bands), tuple(targets), np.array(table).T, summary)


def _nearest_regions(places_deg: FloatArray) -> list[str]:
    cities = [(name, city) for name, region in REGIONS.items() for city in region.places]
    directions = _directions(np.array([(city.latitude_deg, city.longitude_deg) for _, city in cities])).T
    parts = np.array_split(_directions(places_deg), 1 + len(places_deg) // 20_000)
    return [cities[index][0] for part in parts for index in (part @ directions).argmax(axis=1).tolist()]


def _directions(places_deg: FloatArray) -> FloatArray:
    """[place, 3]: unit vectors from the Earth's centre."""
    latitude, longitude = np.radians(places_deg).T
    return np.column_stack(
        (np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude), np.sin(latitude))
    )


def _groups(
    members: IntArray, bearings_deg: FloatArray, distances_m: FloatArray, counts: FloatArray
) -> list[tuple[int, float]]:
    """Split a region's contacts by bearing, then by length. Each group is its middle contact and its count."""
    mean_deg = np.angle(np.sum(counts[members] * np.exp(1j * np.radians(bearings_deg[members]))), deg=True)
    turn_deg, groups = (bearings_deg - mean_deg + 180) % 360, []
    for sector in _split(members, turn_deg, counts, _BEARINGS_A_REGION):
        middle_deg = np.average(turn_deg[sector], weights=counts[sector])
        for group in _split(sector, distances_m, counts, _LENGTHS_A_BEARING):
            middle_m = np.average(distances_m[group], weights=counts[group])
            off = np.hypot(np.radians(turn_deg[group] - middle_deg), distances_m[group] / middle_m - 1)
            groups.append((int(group[off.argmin()]), float(counts[group].sum())))
    return groups


def _split(members: IntArray, by: FloatArray, counts: FloatArray, most: int) -> list[IntArray]:
    """Into at most so many runs, each with about as many contacts."""
    ordered = members[np.argsort(by[members], kind="stable")]
    middles = np.cumsum(counts[ordered]) - counts[ordered] / 2
    part = (most * middles / counts[ordered].sum()).astype(int)
    return [ordered[part == each] for each in np.unique(part)]
