"""What people wait for, in dense solves of one radial on one thread, and as ratios in one run.

python benchmarks/waiting.py                 about three minutes
python benchmarks/waiting.py --against DIR   the same for another copy of the project too, such as a release
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from engines import CASE, best_s, dense_field

from hfterrain.solvers.parallel import one_blas_thread

ROOT = Path(__file__).resolve().parents[1]
# 10,000 spots, on the default radials. Every spot costs about the same, so a search of them all is timed on a few.
SEARCH = ("optimize", "--demo", "--band", "20m", "--to", "europe", "--within", "1700m", "--json")
MANY, SOME, FEW = ("--grid", "30m"), ("--grid", "170m"), ("--grid", "600m")


def run(project, *words, **settings):
    """The seconds that a command takes from start to end, and what it printed."""
    with tempfile.TemporaryDirectory() as folder:
        settings = os.environ | {"PYTHONPATH": str(project), "HFTERRAIN_CACHE": folder, **settings}
        start = time.perf_counter()
        command = [sys.executable, "-m", "hfterrain", *words]
        done = subprocess.run(command, cwd=folder, env=settings, capture_output=True, check=True)
        return time.perf_counter() - start, done.stdout


def demo_s(project):
    """With no kernels compiled, and later."""
    run(project, "site", "--demo")
    with tempfile.TemporaryDirectory() as empty:
        first_s = run(project, "site", "--demo", NUMBA_CACHE_DIR=empty)[0]
    return first_s, min(run(project, "site", "--demo")[0] for _ in range(3))


def whole_search_s(project):
    """For 10,097 spots, from searches of 317 and of 25."""
    run(project, *SEARCH, *FEW)
    some_s, few_s = (run(project, *SEARCH, *grid)[0] for grid in (SOME, FEW))
    return few_s + (some_s - few_s) * (10_097 - 25) / (317 - 25)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against", type=Path)
    projects = {"this": ROOT} | ({"the other": other} if (other := parser.parse_args().against) else {})
    with one_blas_thread():
        (dense_s,) = best_s(lambda: dense_field(CASE.surface, CASE.sources, CASE.elevation_deg), repeats=2)
    print(f"One dense solve: {dense_s:.2f} s")
    for name, project in projects.items():
        first_s, later_s = demo_s(project)
        print(f"{name}: site --demo takes {first_s / dense_s:.1f} dense solves at first, {later_s / dense_s:.2f} later")
    run(ROOT, *SEARCH, *FEW)
    screened_s, printed = run(ROOT, *SEARCH, *MANY)
    print(f"10,000 spots: {screened_s:.1f} s, or {screened_s / dense_s:.1f} dense solves")
    print(" ", next(note for note in json.loads(printed)["warnings"] if "exhaustive" in note))
    for name, project in projects.items():
        whole_s = whole_search_s(project)
        print(f"{name}: solving them all takes {whole_s:.0f} s, which is {whole_s / screened_s:.1f} times as long")


if __name__ == "__main__":
    main()
