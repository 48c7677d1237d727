"""What one running server holds: the terrain that it was started with, the uploads, and what it has opened."""

import functools
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from hfterrain.antennas.files import read_model
from hfterrain.antennas.mom.model import WireModel
from hfterrain.core.errors import InputError
from hfterrain.core.locations import Location
from hfterrain.elevation_stats import PathStatistics, read_prn
from hfterrain.profiles.folder import ProfileFolder, read_profile_folder
from hfterrain.profiles.radials import RadialOptions
from hfterrain.profiles.reading import ProfileFile, read_profile
from hfterrain.solvers.sites import RasterSite, open_raster_site
from hfterrain.terrain import TerrainOptions, raster_centre
from hfterrain.web.uploads import Named, Upload, Uploads

_SITES_KEPT = 3


@dataclass(frozen=True)
class Launch:
    """What `hfterrain serve` was given."""

    terrain: TerrainOptions
    location: str = ""


class Desk:
    """A drag asks the same of the disk many times a second, so each reader remembers its last few answers."""

    def __init__(self, launch: Launch, uploads: Uploads) -> None:
        self.launch, self.uploads = launch, uploads
        self.activity = ""
        self._opening = threading.Lock()
        self._open_site = functools.lru_cache(_SITES_KEPT)(open_raster_site)
        self.centre = functools.lru_cache(8)(raster_centre)

    def raster_site(self, location: Location, terrain: TerrainOptions, radials: RadialOptions) -> RasterSite:
        """One at a time, so that the map and the patterns share one download."""
        with self._opening:
            try:
                site = self._open_site(location, terrain, radials, self._tell)
            finally:
                self.activity = ""
        # Two spellings of one place are equal, but each keeps its own name and uncertainty.
        return RasterSite(location, site.terrain, radials)

    def accept(self, kind: str, files: Sequence[Named]) -> Upload:
        """Keep the files if they can be read, or if the form can say what a raster leaves unsaid."""
        upload = self.uploads.keep(kind, files)
        readers: dict[str, Callable[[Upload], object]] = {
            "raster": lambda upload: self.centre(terrain_in(upload)),
            "profiles": profiles_in,
            "model": model_in,
            "stats": statistics_in,
        }
        try:
            readers[kind](upload)
        except InputError as error:
            if kind != "raster" or "`dem_crs`" not in str(error):
                self.uploads.forget(upload)
                raise
        return upload

    def _tell(self, task: str, done: int, total: int) -> None:
        self.activity = f"{task}: {done / total:.0%}" if total else task


def terrain_in(upload: Upload) -> TerrainOptions:
    return TerrainOptions(upload.files if len(upload.files) == 1 else (upload.folder,), untrusted=True)


@functools.lru_cache(4)
def profiles_in(upload: Upload) -> ProfileFolder | dict[Path, ProfileFile]:
    """One site's radials, or else files that each stand alone, as they do for `hfterrain pattern`."""
    try:
        folder = read_profile_folder(upload.folder)
    except InputError:
        folder = None
    if folder and 2 * len(folder.profiles) >= sum(file.suffix.lower() == ".pro" for file in upload.files):
        return folder
    return {file: read_profile(file) for file in upload.files}


@functools.lru_cache(32)
def model_in(upload: Upload) -> WireModel:
    return read_model(upload.files[0])


@functools.lru_cache(4)
def statistics_in(upload: Upload) -> PathStatistics:
    return read_prn(upload.files[0])
