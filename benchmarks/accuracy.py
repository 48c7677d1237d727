"""Each engine's error on the reference cases, and how far noise in the heights moves it.

python benchmarks/accuracy.py [FOLDER_OF_CASES]
"""

import dataclasses
import sys
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

from reference_cases import CASES, decibels, load_cases, rms

from hfterrain.solvers.engines import ENGINES, load_engine


def noise_shifts_db(engine, case, draws=100):
    """For each draw of ±7.5 cm at every point, the largest change in any gain above -10 dBi."""
    before = decibels(engine(case.surface, case.sources, case.elevation_deg))
    for seed in range(draws):
        noise_m = np.random.default_rng(seed).uniform(-0.075, 0.075, case.surface.z_m.size)
        noisy = dataclasses.replace(case.surface, z_m=case.surface.z_m + noise_m - noise_m[0])
        yield abs(decibels(engine(noisy, case.sources, case.elevation_deg)) - before)[before > -10].max()


def main(folder=CASES):
    for name in (name for name, abilities in ENGINES.items() if not abilities.sees_sides):
        engine = load_engine(name)
        for family in ("wedge", "real", "vertical"):
            errors_db = [case.error_db(engine) for case in load_cases(f"{family}-*", Path(folder))]
            each_db = [rms(error_db) for error_db in errors_db]
            print(
                f"{name:9}{len(each_db):3} {family:9} rms: median {np.median(each_db):.3f}, "
                f"mean {np.mean(each_db):.3f}, largest {max(each_db):.3f}; "
                f"worst point {max(abs(error_db).max() for error_db in errors_db):.2f} dB"
            )
        shifts_db = np.array(list(noise_shifts_db(engine, *load_cases("real-jacksboro-135-20m"))))
        print(
            f"{name:9} noise: median {np.median(shifts_db):.2f}, largest {shifts_db.max():.2f} dB; "
            f"over 0.5 dB in {np.mean(shifts_db > 0.5):.0%} of draws"
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
