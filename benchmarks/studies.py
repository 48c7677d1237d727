"""Speed of the studies and of whole commands.

python benchmarks/studies.py
"""

import subprocess
import sys
import tempfile

import numpy as np
from engines import best_s, peak_bytes
from hfterrain.studies.paths import choose_paths

from hfterrain.antennas.generic import GENERIC_BEAMS
from hfterrain.antennas.stack import Stack
from hfterrain.core.bands import BAND_MHZ
from hfterrain.elevation_stats import parse_target
from hfterrain.profiles.radials import RadialOptions
from hfterrain.solvers.parallel import open_pool
from hfterrain.solvers.settings import Settings
from hfterrain.solvers.sites import open_raster_site
from hfterrain.studies.optimize.question import Goal, SearchSpace
from hfterrain.studies.optimize.search import Candidate, optimize
from hfterrain.studies.survey import survey_site
from hfterrain.terrain import DEMO_LOCATION, TerrainOptions

BEAM = GENERIC_BEAMS["4el"]
SITE = open_raster_site(DEMO_LOCATION, TerrainOptions(demo=True), RadialOptions(range_m=4410, step_m=30))
PATHS, _ = choose_paths(DEMO_LOCATION, [parse_target(name) for name in ("europe", "japan", "south-america", "oceania")])


def survey(workers):
    stacks = [Stack.in_phase(BEAM, (height_m,), "m") for height_m in range(10, 40)]
    freqs_mhz = [BAND_MHZ[band] for band in ("80m", "40m", "20m", "17m", "15m", "10m")]
    with open_pool(workers) as pool:
        survey_site(SITE, stacks, freqs_mhz, np.arange(0, 360, 5.0), PATHS, Settings(), pool)


def best_stack():
    goal = Goal(tuple(BAND_MHZ[band] for band in ("20m", "15m", "10m")), PATHS)
    with open_pool(2) as pool:
        optimize([Candidate(SITE, goal)], SearchSpace(BEAM, 10, 40, count=3), Settings(), pool)


def command_s(*words):
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "hfterrain", *words]
        return best_s(lambda: subprocess.run(command, cwd=folder, capture_output=True, check=True), 3)


def main():
    one_s, two_s = (best_s(lambda workers=workers: survey(workers), 3) for workers in (1, 2))
    print(f"72 azimuths, 6 bands, 30 heights: {two_s:.2f} s on two cores, {one_s / two_s:.2f} times as fast as on one")
    print(f"  it allocates at most {peak_bytes(lambda: survey(2)) / 1e6:.0f} MB")
    print(f"the best stack of three for 3 bands and 4 targets, with spreads: {best_s(best_stack, 3):.2f} s")
    print(f"--help: {command_s('--help'):.2f} s; site --demo, with its report: {command_s('site', '--demo'):.2f} s")


if __name__ == "__main__":
    main()
