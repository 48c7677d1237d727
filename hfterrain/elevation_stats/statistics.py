"""How the signals on one path are shared among take-off angles."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from hfterrain.core.arrays import FloatArray
from hfterrain.core.bands import BAND_MHZ, nearest_band

TOP_DEG = 35
ELEVATION_DEG = np.arange(1, TOP_DEG + 1)
ELEVATION_DEG.flags.writeable = False

_MUCH_ABOVE = 0.2
_HARDLY_OPEN = 0.05


@dataclass(frozen=True, eq=False)
class BandStatistics:
    """`share` has a value for each of ELEVATION_DEG, and sums to 1.

    `open_share` is the part of all hours in which the band is open, which a file does not tell. `above_share` is
    the part of the openings that lie above 35°, and so outside `share`.
    """

    band: str
    share: FloatArray
    open_share: float | None = None
    above_share: float = 0.0
    notes: tuple[str, ...] = ()

    def percentile_deg(self, percent: float) -> int:
        """The angle at or below which that much of `share` lies."""
        return int(np.searchsorted(np.cumsum(self.share), percent / 100 - 1e-9)) + 1


@dataclass(frozen=True, eq=False)
class PathStatistics:
    """The bands that have statistics of their own, from the lowest frequency up. A file gives no azimuth or length."""

    title: str
    bands: Mapping[str, BandStatistics]
    azimuth_deg: float | None = None
    distance_m: float | None = None
    notes: tuple[str, ...] = ()

    def for_frequency(self, freq_mhz: float) -> BandStatistics:
        """The nearest band's statistics, with every note that bears on them, the path's included."""
        wanted = nearest_band(freq_mhz)
        source = min(self.bands.values(), key=lambda each: abs(np.log(BAND_MHZ[each.band] / freq_mhz)))
        notes = [*self.notes, *source.notes]
        if source.band != wanted:
            notes.append(f"There are no take-off angle statistics for {wanted}, so it borrows those of {source.band}.")
        if source.open_share is not None and source.open_share < _HARDLY_OPEN:
            hours = f"{source.open_share:.0%}" if source.open_share >= 0.01 else "under 1%"
            notes.append(
                f"{self.title}: {source.band} hardly opens ({hours} of all hours), so its angles are uncertain."
            )
        if source.above_share >= _MUCH_ABOVE:
            notes.append(
                f"{self.title}: {source.above_share:.0%} of the {source.band} traffic is above {TOP_DEG}°, which the "
                "figure of merit leaves out. A lower antenna may serve this path better than the figure says."
            )
        open_share = source.open_share if source.band == wanted else None
        return replace(source, band=wanted, open_share=open_share, notes=tuple(notes))
