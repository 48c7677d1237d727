"""How the signals on one path are shared among take-off angles."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from hfterrain.core.arrays import FloatArray
from hfterrain.core.bands import BAND_MHZ, nearest_band

ELEVATION_DEG = np.arange(1, 91)
ELEVATION_DEG.flags.writeable = False
HFTA_TOP_DEG = 35
"""Where HFTA's tables end."""
HARDLY_OPEN = 0.05
"""A band that is open for less than this share of all hours."""


@dataclass(frozen=True, eq=False)
class BandStatistics:
    """The take-off angles of one band on one path.

    Attributes:
        band: Such as "20m".
        shares: [sector, degree]: how the signals are shared among the path's sectors and ELEVATION_DEG. It sums to 1.
            It may be given as one row, and may end early, as HFTA's tables do.
        open_share: The part of all hours in which the band is open, if that is known.
        hardly_opens: Whether the band should be left out of a mean over several.
        others: What `shares` would be under other assumptions, by their names. Their disagreement is the doubt.
        notes: What the user should know.
    """

    band: str
    shares: FloatArray
    open_share: float | None = None
    hardly_opens: bool = False
    others: Mapping[str, FloatArray] = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        shares = np.atleast_2d(self.shares)
        object.__setattr__(self, "shares", np.pad(shares, ((0, 0), (0, ELEVATION_DEG.size - shares.shape[1]))))

    @property
    def share(self) -> FloatArray:
        """By degree, over all the sectors."""
        return self.shares.sum(axis=0)

    @property
    def above_share(self) -> float:
        """The part of the signals that lies above 35°, where HFTA's tables end."""
        return float(self.share[HFTA_TOP_DEG:].sum())

    @property
    def hfta_share(self) -> FloatArray:
        """From 1° to 35°, scaled to sum to 1. If all the signals are steeper, 35° has them."""
        low = self.share[:HFTA_TOP_DEG]
        low[-1] += 1e-4 * self.above_share
        return low / low.sum()

    def percentile_deg(self, percent: float) -> int:
        """The angle at or below which that much of the signals lies."""
        return int(np.searchsorted(np.cumsum(self.share), percent / 100 - 1e-9)) + 1

    def as_one_sector(self) -> "BandStatistics":
        """The same angles, all on one bearing."""
        others = {name: each.sum(axis=0, keepdims=True) for name, each in self.others.items()}
        return replace(self, shares=self.share, others=others)


@dataclass(frozen=True, eq=False)
class PathStatistics:
    """The take-off angles of one path. A file gives no azimuth, length or sectors.

    Attributes:
        title: For reading.
        bands: Those that have statistics of their own, from the lowest frequency up.
        azimuth_deg: The central bearing.
        distance_m: The mean length.
        notes: What the user should know.
        sectors_deg: The bearing of each part of the target, with the central one first. Empty if there is one part.
        top_deg: Where its tables end when they are shown or saved.
    """

    title: str
    bands: Mapping[str, BandStatistics]
    azimuth_deg: float | None = None
    distance_m: float | None = None
    notes: tuple[str, ...] = ()
    sectors_deg: tuple[float, ...] = ()
    top_deg: int = HFTA_TOP_DEG

    def for_frequency(self, freq_mhz: float) -> BandStatistics:
        """The nearest band's statistics, with every note that bears on them, the path's included."""
        wanted = nearest_band(freq_mhz)
        source = min(self.bands.values(), key=lambda each: abs(np.log(BAND_MHZ[each.band] / freq_mhz)))
        notes = [*self.notes, *source.notes]
        if source.band != wanted:
            notes.append(f"There are no take-off angle statistics for {wanted}, so it borrows those of {source.band}.")
        if source.hardly_opens and source.open_share is not None:
            hours = f"{int(100 * source.open_share)}%" if source.open_share >= 0.01 else "under 1%"
            notes.append(
                f"{self.title}: {source.band} hardly opens ({hours} of all hours), so its angles are uncertain."
            )
        open_share = source.open_share if source.band == wanted else None
        return replace(source, band=wanted, open_share=open_share, notes=tuple(notes))

    def shown_share(self, band: BandStatistics) -> FloatArray:
        """A band's shares from 1° to `top_deg`, scaled to sum to 1."""
        return band.hfta_share if self.top_deg == HFTA_TOP_DEG else band.share

    def as_one_sector(self) -> "PathStatistics":
        """The same angles, all on one bearing."""
        if not self.sectors_deg:
            return self
        return replace(self, bands={name: each.as_one_sector() for name, each in self.bands.items()}, sectors_deg=())
