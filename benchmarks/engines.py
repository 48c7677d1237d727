"""Speed and memory of the terrain engines, each as a ratio in one run, on one thread.

python benchmarks/engines.py
"""

import sys
import time
import tracemalloc
from pathlib import Path
from unittest import mock

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

from dense_solve import dense_field
from reference_cases import decibels, floored_error_db, load_cases, rms

from hfterrain.fullwave import fullwave_field, march
from hfterrain.fullwave.equation import build_equation
from hfterrain.fullwave.illumination import Emitters
from hfterrain.fullwave.mesh import build_mesh
from hfterrain.ground.scene import Source
from hfterrain.ground.soil import AVERAGE
from hfterrain.profiles.profile import Profile
from hfterrain.solvers.parallel import one_blas_thread
from hfterrain.uth import go_field, utd_field

(CASE,) = load_cases("real-jacksboro-135-20m")


def best_s(work, repeats=60):
    times_s = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times_s.append(time.perf_counter() - start)
    return min(times_s)


def peak_bytes(work):
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def solve(engine=fullwave_field, surface=CASE.surface, sources=CASE.sources):
    return lambda: engine(surface, sources, CASE.elevation_deg)


def ten_metre_surface(lengths):
    """The case's 4.4 km of ground, run forward and back again as often as asked, at 28.4 MHz."""
    z_m = np.concatenate([CASE.surface.z_m[:: (-1) ** index][:-1] for index in range(lengths)])
    return Profile(30.0 * np.arange(z_m.size), z_m).surface(28.4, "horizontal", AVERAGE)


def plain_march():
    """With no block compressed."""
    with mock.patch.object(march, "DIRECT_PAIRS", 10**12):
        return solve(surface=ten_metre_surface(10))()


def kernel_ns():
    nodes = build_equation(build_mesh(ten_metre_surface(2), np.zeros(1), np.ones(1))).nodes
    emitters = Emitters.of([Source.isotropic(20)] * 20, 10.0)._replace(source=np.zeros(20, int))
    return 1e9 * best_s(lambda: emitters.field_at(nodes, 1), 500) / (20 * nodes.shape[1])


def main():
    full_s, dense_s = best_s(solve(), 200), best_s(solve(dense_field), 3)
    print(f"full wave {1e3 * full_s:.2f} ms, dense solve {dense_s:.2f} s: {dense_s / full_s:.0f} times faster")
    for name, engine in (("UTD", utd_field), ("GO", go_field)):
        print(f"{name}: {best_s(solve(engine)) / full_s:.2f} times the full-wave time")
    print(f"kernel {kernel_ns():.2f} ns a pair")

    thirty = [Source.isotropic(height_m) for height_m in np.linspace(10, 40, 30)]
    print(f"30 heights: {best_s(solve(sources=thirty)) / best_s(solve(sources=thirty[:1])):.2f} times one")

    short, long = solve(surface=ten_metre_surface(1)), solve(surface=ten_metre_surface(10))
    error_db = floored_error_db(decibels(long()), decibels(plain_march()))
    print(
        f"44 km against 4.4 km at 28.4 MHz: {best_s(long, 10) / best_s(short):.1f} times the time, "
        f"{peak_bytes(long) / peak_bytes(short):.1f} times the memory, {rms(error_db):.4f} dB rms from the plain march"
    )


if __name__ == "__main__":
    with one_blas_thread():
        main()
