"""What a study may use of the computer."""

import functools
import math
import threading
import time
from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path

from hfterrain.core.errors import InputError
from hfterrain.core.locations import Location
from hfterrain.core.progress import Progress, no_progress
from hfterrain.profiles.folder import ProfileFolder, read_profile_folder
from hfterrain.solvers.parallel import Pool, open_pool
from hfterrain.terrain import Terrain, TerrainOptions, open_terrain

_TERRAINS_KEPT = 4
_PAUSE_AFTER_FAILURE_S = 15.0
_OPENING = threading.Lock()


@dataclass(frozen=True)
class Resources:
    """How a study is run. None of this changes its answer.

    Attributes:
        workers: How many threads work at once. By default, one for each core.
        scheduler: The address of a Dask scheduler, whose workers then do the solving.
        progress: Called with what is being done, the steps finished and the steps in all. It may raise to cancel.
        keep_terrain: Keep the last few terrains in memory for later calls. Their files must not change meanwhile.
    """

    workers: int | None = None
    scheduler: str | None = None
    progress: Progress = no_progress
    keep_terrain: bool = False

    def pool(self) -> AbstractContextManager[Pool]:
        """The workers, for the length of a `with` block."""
        return open_pool(self.workers, self.scheduler, self.progress)

    def terrain(self, options: TerrainOptions, centre: Location, reach_m: float) -> Terrain:
        """The ground within reach of a place."""
        if not self.keep_terrain:
            return open_terrain(options, centre, reach_m, self.progress)
        with _OPENING:  # one at a time, so that two questions about one place share one download
            kept = _place_for(options, centre, reach_m)
            if kept.terrain is None and time.monotonic() > kept.retry_at:
                try:
                    kept.terrain = open_terrain(options, centre, reach_m, self.progress)
                except InputError as error:
                    if options.dem or options.demo:
                        raise
                    kept.error, kept.retry_at = str(error), time.monotonic() + _PAUSE_AFTER_FAILURE_S
            if kept.terrain is None:
                raise InputError(kept.error)
            return kept.terrain

    def profiles(self, folder: Path) -> ProfileFolder:
        """The radials in a folder of profile files."""
        return (_kept_folder if self.keep_terrain else read_profile_folder)(folder)


_kept_folder = functools.lru_cache(_TERRAINS_KEPT)(read_profile_folder)


@dataclass
class _Kept:
    """A terrain, or why its download last failed. A drag must not wait for the retries at every step."""

    terrain: Terrain | None = None
    error: str = ""
    retry_at: float = -math.inf


@functools.lru_cache(_TERRAINS_KEPT)
def _place_for(options: TerrainOptions, centre: Location, reach_m: float) -> _Kept:
    return _Kept()
