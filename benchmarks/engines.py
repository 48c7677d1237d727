"""Speed and memory of the terrain engines, each as a ratio in one run, on one thread.

python benchmarks/engines.py
"""

import os
import subprocess
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path
from unittest import mock

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

from dense_solve import dense_field
from reference_cases import decibels, floored_error_db, load_cases, rms

import hfterrain
from hfterrain.fullwave import fullwave_field, march
from hfterrain.ground.scene import Source
from hfterrain.ground.soil import AVERAGE
from hfterrain.ground.woods import WOODS
from hfterrain.profiles.profile import Profile
from hfterrain.solvers.parallel import one_blas_thread
from hfterrain.solvers.settings import Settings
from hfterrain.uth import go_field, utd_field

(CASE,) = load_cases("real-jacksboro-135-20m")
ELEVATION_DEG = Settings().solved_deg
CLOCK = time.perf_counter if sys.platform == "win32" else time.process_time  # Windows counts CPU time too coarsely


def best_s(*works, repeats=100):
    """The least CPU time of each. They take turns, so that a busy computer slows all alike."""
    times_s = np.empty((repeats, len(works)))
    for turn, index in np.ndindex(times_s.shape):
        start = CLOCK()
        works[index]()
        times_s[turn, index] = CLOCK() - start
    return times_s.min(axis=0)


def peak_bytes(work):
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def solve(engine=fullwave_field, surface=CASE.surface, sources=CASE.sources):
    return lambda: engine(surface, sources, ELEVATION_DEG)


def ten_metre_surface(lengths):
    """The case's 4.4 km of ground, run forward and back again as often as asked, at 28.4 MHz."""
    z_m = np.concatenate([CASE.surface.z_m[:: (-1) ** index][:-1] for index in range(lengths)])
    return Profile(30.0 * np.arange(z_m.size), z_m).surface(28.4, "horizontal", AVERAGE)


def survey(azimuths):
    """From the demo's raster to the JSON: the case's length, step, band and heights."""
    antennas = [f"isotropic@{source.z_m[0]:g}m" for source in CASE.sources]
    station = hfterrain.Station("demo", bands=["20m"], plans=antennas, azimuths=azimuths, range="4440m", step="30m")
    return lambda: hfterrain.survey(station, hfterrain.Resources(workers=1, keep_terrain=True)).to_json()


def half_wooded(freq_mhz):
    """The case's ground bare, and with 18 m trees on its nearer half, which costs more than the farther."""
    x_m, z_m = CASE.surface.x_m, CASE.surface.z_m
    profiles = Profile(x_m, z_m), Profile(x_m, z_m, trees_m=18.0 * (x_m < x_m[-1] / 2))
    return [solve(surface=each.surface(freq_mhz, "horizontal", AVERAGE, WOODS["medium"])) for each in profiles]


def compiling_s():
    """The first solve in a process with no kernels in its cache."""
    with tempfile.TemporaryDirectory() as folder:
        settings = os.environ | {"NUMBA_CACHE_DIR": folder}
        return float(subprocess.check_output([sys.executable, __file__, "first"], env=settings))


def main():
    few, many = survey(8), survey(128)
    few()
    few_s, many_s, dense_s = best_s(
        few, many, lambda: dense_field(CASE.surface, CASE.sources, CASE.elevation_deg), repeats=4
    )
    full_s, utd_s, go_s = best_s(solve(), solve(utd_field), solve(go_field))
    radial_s = (many_s - few_s) / 120
    print(f"dense solve {dense_s:.2f} s; full wave {1e3 * full_s:.2f} ms, {dense_s / full_s:.0f} times faster")
    print(f"one radial in a survey {1e3 * radial_s:.2f} ms, {dense_s / radial_s:.0f} times faster")
    print(f"UTD {utd_s / full_s:.1f} and GO {go_s / full_s:.1f} times the full-wave time")
    print(f"compiling the full-wave kernels: {compiling_s() / dense_s:.1f} dense solves")

    thirty = [Source.isotropic(height_m) for height_m in np.linspace(10, 40, 30)]
    one_s, thirty_s = best_s(solve(sources=thirty[:1]), solve(sources=thirty))
    print(f"30 heights: {thirty_s / one_s:.2f} times one")
    for freq_mhz in (7.1, 14.2, 28.4):
        bare_s, wooded_s = best_s(*half_wooded(freq_mhz), repeats=20)
        print(f"half wooded at {freq_mhz} MHz: {wooded_s / bare_s:.1f} times bare")

    short, long = solve(surface=ten_metre_surface(1)), solve(surface=ten_metre_surface(10))
    with mock.patch.object(march, "DIRECT_PAIRS", 10**12):
        plain_dbi = decibels(long())
    short_s, long_s = best_s(short, long, repeats=10)
    print(
        f"44 km against 4.4 km at 28.4 MHz: {long_s / short_s:.1f} times the time, "
        f"{peak_bytes(long) / peak_bytes(short):.1f} times the memory, "
        f"{rms(floored_error_db(decibels(long()), plain_dbi)):.4f} dB rms from the march without compression"
    )


if __name__ == "__main__":
    with one_blas_thread():
        if sys.argv[1:] == ["first"]:
            print(best_s(solve(), repeats=1)[0])
        else:
            main()
