"""A county-sized search and a 3-D survey on a real Dask scheduler on loopback, with a worker killed midway.

python benchmarks/cluster.py

It prints whether each answer equals this computer's own, and how much of the work the client did.
"""

import contextlib
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil
import rasterio
from rasterio.transform import Affine

import hfterrain
from hfterrain import Resources, Station

WORKERS = 3
ON_LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


def write_county(path):
    """Made-up hills, 80 km across at 30 m."""
    size, dice = 2700, np.random.default_rng(0)
    waves = np.hypot(np.fft.fftfreq(size)[:, None], np.fft.rfftfreq(size))
    spectrum = (dice.normal(size=waves.shape) + 1j * dice.normal(size=waves.shape)) / (waves + 0.003) ** 2.3
    height_m = np.fft.irfft2(spectrum, (size, size))
    placing = "+proj=aeqd +lat_0=45 +lon_0=10 +datum=WGS84", Affine(30, 0, -15 * size, 0, -30, 15 * size)
    with rasterio.open(path, "w", "GTiff", size, size, 1, *placing, "float32", tiled=True) as raster:
        raster.write((600 + 80 * height_m / height_m.std()).astype("float32"), 1)


@contextlib.contextmanager
def cluster(folder):
    """The scheduler's address, and the workers' processes."""
    log, file = folder / "dask.log", folder / "dask.json"
    file.unlink(missing_ok=True)
    commands = [("scheduler", "--port", "0"), *[("worker", "--nthreads", "1", "--no-nanny")] * WORKERS]
    with log.open("w") as errors:
        processes = [
            psutil.Popen([sys.executable, "-m", "dask", *words, *ON_LOOPBACK, "--scheduler-file", file], stderr=errors)
            for words in commands
        ]
    try:
        while log.read_text().count("Registered to") < WORKERS:
            time.sleep(0.1)
        yield json.loads(file.read_text())["address"], processes
    finally:
        for process in processes:
            with contextlib.suppress(psutil.Error, subprocess.SubprocessError):
                process.kill()


def measure(title, study, station, folder):
    own = study(station).to_json()
    with cluster(folder) as (address, (scheduler, victim, *others)):
        everyone, killed_s = (scheduler, victim, *others), []
        before_s = {process: sum(process.cpu_times()[:2]) for process in everyone}

        def used_s(process):
            return sum(process.cpu_times()[:2]) - before_s[process]

        def kill_midway(task, done, total):
            if 0 < total / 2 <= done < total and not killed_s:
                killed_s.append(used_s(victim))
                victim.kill()

        start_s = time.process_time()
        answer = study(station, Resources(scheduler=address, progress=kill_midway)).to_json()
        client_s, workers_s = time.process_time() - start_s, killed_s[0] + sum(map(used_s, others))
        other_s = used_s(scheduler)
        print(f"{title}: {'the same answer' if answer == own else 'ANOTHER ANSWER'} with a worker killed")
        print(f"  processor time: workers {workers_s:.0f} s, client {client_s:.1f} s, scheduler {other_s:.1f} s")
    return answer == own


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_county(folder / "county.tif")
        station = Station("45,10", dem=[folder / "county.tif"], bands=["20m"], targets=["usa-east"])
        search = station.replace(within="25km", grid="1600m", exhaustive=True)
        survey = station.replace(engine="3d", range="1km", bands=["40m"], azimuths=12)
        same = measure("770 spots over 2,000 km²", hfterrain.optimize, search, folder)
        same &= measure("A 3-D survey of 12 bearings", hfterrain.survey, survey, folder)
    return not same


if __name__ == "__main__":
    sys.exit(main())
