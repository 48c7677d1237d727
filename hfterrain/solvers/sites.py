"""Where a study's radials come from: a raster, or a folder of profile files."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from hfterrain.core.locations import Location
from hfterrain.profiles.folder import ProfileFolder
from hfterrain.profiles.profile import Profile
from hfterrain.profiles.radials import Radial, RadialOptions, pull_radials
from hfterrain.solvers.resources import Resources
from hfterrain.terrain import Terrain, TerrainOptions

LOOKOUT_M = 30_000.0
"""How far out the terrain is looked at for hills that the radials do not reach."""

_FILE_VERTICAL_ERROR_M = 2.0  # profile files state none, and most came from rasters of about 30 m
_FILE_RESOLUTION_M = 30.0


@dataclass(frozen=True, eq=False)
class RasterSite:
    location: Location
    terrain: Terrain
    options: RadialOptions = field(default_factory=RadialOptions)

    @property
    def name(self) -> str:
        return str(self.location)

    @property
    def source(self) -> str:
        return self.terrain.description

    @property
    def notice(self) -> str:
        return self.terrain.notice

    @property
    def notes(self) -> tuple[str, ...]:
        return self.terrain.notes

    @property
    def resolution_m(self) -> float:
        return self.terrain.resolution_m

    @property
    def vertical_error_m(self) -> float:
        return self.terrain.vertical_error_m

    def radials(self, azimuths_deg: Sequence[float]) -> list[Radial]:
        return pull_radials(self.terrain, self.location, azimuths_deg, self.options)

    def as_solved(self, radial: Radial) -> Profile:
        return radial.bent


@dataclass(frozen=True, eq=False)
class FolderSite:
    """The files are taken as they stand. The location, if known, only sets bearings and statistics."""

    location: Location | None
    folder: ProfileFolder

    notice = ""
    resolution_m = _FILE_RESOLUTION_M
    vertical_error_m = _FILE_VERTICAL_ERROR_M

    @property
    def name(self) -> str:
        return self.folder.name

    @property
    def source(self) -> str:
        return f"{len(self.folder.profiles)} profile file{'s' * (len(self.folder.profiles) > 1)} of {self.folder.name}"

    @property
    def notes(self) -> tuple[str, ...]:
        return self.folder.notes

    def radials(self, azimuths_deg: Sequence[float]) -> list[Radial]:
        return [Radial(*self.folder.nearest(azimuth_deg)) for azimuth_deg in azimuths_deg]

    def as_solved(self, radial: Radial) -> Profile:
        return radial.profile


Site = RasterSite | FolderSite


def open_raster_site(
    location: Location,
    terrain: TerrainOptions,
    radials: RadialOptions,
    resources: Resources,
    margin_m: float = 0.0,
    whole_horizon: bool = False,
) -> RasterSite:
    """`margin_m` is how far the tower may move. Ground past the radials is downloaded only for `whole_horizon`."""
    reach_m = max(radials.reach_m + margin_m, LOOKOUT_M if whole_horizon or terrain.demo or terrain.dem else 0)
    return RasterSite(location, resources.terrain(terrain, location, reach_m), radials)
