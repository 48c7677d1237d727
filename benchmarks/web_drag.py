"""How long the page's curve takes to follow a dragged height, in a real Chromium.

Each step is timed from the pointer's event until the frame that shows the new curve has been painted. Beside it stand
the time of the request alone and of the bare solve, from the same run. It exits 1 if a median is over 100 ms.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time

import numpy as np
from playwright.sync_api import sync_playwright

from hfterrain.antennas.spec import parse_antenna
from hfterrain.core.bands import band_frequency
from hfterrain.profiles.radials import RadialOptions
from hfterrain.solvers.fields import solve_view
from hfterrain.solvers.parallel import one_blas_thread
from hfterrain.solvers.resources import Resources
from hfterrain.solvers.settings import Settings
from hfterrain.solvers.sites import open_raster_site
from hfterrain.solvers.views import View
from hfterrain.terrain import DEMO_LOCATION, TerrainOptions

CASES = (
    ("20m", "fullwave", ("3el@40ft", "3el@70ft")),
    ("10m", "fullwave", ("4el@60/30ft", "4el@90ft", "4el@120/90/60ft", "dipole@35ft")),
    ("20m", "utd", ("3el@40ft", "3el@70ft")),
    ("20m", "fullwave", ("yagi3@40ft", "yagi3@70ft")),
)
STEPS = 30
LIMIT_MS = 100
OFFLINE = "--disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update"

WATCH = """() => {
  let moved = null;
  addEventListener("pointermove", (event) => (moved = event.buttons ? event.timeStamp : null), true);
  const drawn = () => [...document.querySelectorAll("#pattern-plot .js-line")].map((line) => line.getAttribute("d"));
  window.awaitCurve = () => {
    const before = drawn().join();
    window.timing = new Promise((resolve) => {
      const watcher = new MutationObserver(() => {
        if (drawn().join() === before) return;
        watcher.disconnect();
        const request = () => performance.getEntriesByName(`${location.origin}/private/patterns`).at(-1).duration;
        requestAnimationFrame(() => setTimeout(() => resolve([performance.now() - moved, request()])));
      });
      watcher.observe(document.querySelector("#pattern-plot"), { subtree: true, attributeFilter: ["d"] });
    });
  };
}"""


def drag_ms(page, address, band, engine, antennas):
    """[step, whole or request]"""
    stacks = "".join(f"&antenna={each}" for each in antennas)
    page.goto(f"{address}?terrain=demo&unit=ft&azimuth=45&band={band}&engine={engine}{stacks}")
    page.wait_for_selector("main[aria-busy=false]", timeout=300_000)
    page.evaluate(WATCH)
    page.locator("#tower").scroll_into_view_if_needed()
    box = page.locator(".bay").first.bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    timings_ms = []
    for step in range(1, STEPS + 1):
        page.evaluate("awaitCurve()")
        page.mouse.move(x, y - 3 * step)
        timings_ms.append(page.evaluate("timing"))
    page.mouse.up()
    return np.array(timings_ms)


def solve_ms(profile, band, engine, antennas):
    times_ms = []
    for step in range(8):
        stacks = [parse_antenna(each) for each in (antennas[0].replace("0", f"0.{step}", 1), *antennas[1:])]
        start = time.perf_counter()
        solve_view(View(profile), stacks, band_frequency(band), Settings(engine))
        times_ms.append(1000 * (time.perf_counter() - start))
    return np.median(times_ms)


def measure(address):
    profile = (
        open_raster_site(DEMO_LOCATION, TerrainOptions(demo=True), RadialOptions(), Resources()).radials([45])[0].bent
    )
    medians_ms = []
    print(f"{'Case':62} median  90th  request  solve  median/solve")
    with sync_playwright() as playwright, one_blas_thread():
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=OFFLINE.split())
        page = browser.new_page(viewport={"width": 1440, "height": 900})
        for band, engine, antennas in CASES:
            whole_ms, request_ms = drag_ms(page, address, band, engine, antennas).T
            page.wait_for_selector("main[aria-busy=false]")
            median_ms, bare_ms = np.median(whole_ms), solve_ms(profile, band, engine, antennas)
            medians_ms.append(median_ms)
            print(
                f"{' '.join((band, engine, *antennas)):62} {median_ms:3.0f} ms {np.percentile(whole_ms, 90):5.0f} "
                f"{np.median(request_ms):8.0f} {bare_ms:6.0f} {median_ms / bare_ms:13.1f}"
            )
    return max(medians_ms)


def main():
    if not shutil.which("chromium"):
        sys.exit("This benchmark needs chromium on the PATH.")
    command = [sys.executable, "-m", "hfterrain", "serve", "--demo", "--port", "0", "--no-browser"]
    with (
        tempfile.TemporaryDirectory() as cache,
        subprocess.Popen(
            command, stdout=subprocess.PIPE, text=True, env=os.environ | {"HFTERRAIN_CACHE": cache}
        ) as server,
    ):
        try:
            return int(measure(server.stdout.readline().strip()) > LIMIT_MS)
        finally:
            server.terminate()


if __name__ == "__main__":
    sys.exit(main())
