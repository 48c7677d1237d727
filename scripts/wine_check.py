"""Run hfterrain on Windows' own Python under Wine, from a fresh clone whose path has a space and an accent.

    python scripts/wine_check.py           the demo, the launcher and its page, and the tests in tests/platforms
    python scripts/wine_check.py --all     the same with every test

Run it with a Python that has hfterrain installed: its figures are the ones that Windows' must equal.
It needs Debian's wine, wine64 and binutils, git, and micromamba to fetch conda-forge's Python for Windows.
"""

import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
import urllib.request
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[1]
WINDOWS_PYTHON = "python=3.11"  # later ones ask WMI a question that Wine 8 cannot answer
LAUNCHER = r".\start-windows.bat"  # without the dot, Wine takes it for its own command, start
TOLERANCE_DB = 0.01
COMPARED = (
    "site --demo",
    "site --demo --band 20m --to japan --antenna yagi3@20/10m --antenna vertical-dipole@8m",
    "survey --demo --band 15m --azimuths 8 --engine utd",
    "optimize --demo --band 20m --to europe --stack 2",
)


def windows_path(path: Path | str) -> str:
    return "Z:" + str(path).replace("/", "\\")


def add_random_numbers_library(system_folder: Path) -> None:
    """Libraries built with Rust call a function that Wine 8 has only under its older name, so forward to that."""
    exports = system_folder / "forward.def"
    exports.write_text("LIBRARY bcryptprimitives.dll\nEXPORTS\nProcessPrng = advapi32.SystemFunction036\n")
    link = ["ld", "-m", "i386pep", "--shared", "-e", "0", "-o", "bcryptprimitives.dll", exports]
    subprocess.run(link, cwd=system_folder, check=True)


class Windows:
    """A Wine prefix with Python, and a clone of the project's last commit."""

    def __init__(self, folder: Path) -> None:
        python, self.clone = folder / "python", folder / "Zoë's radio" / "hfterrain"
        self.settings = {name: value for name, value in os.environ.items() if not re.match("PIP_|VIRTUAL_ENV", name)}
        self.settings |= {
            "WINEPREFIX": str(folder / "prefix"),
            "WINEDEBUG": "-all",
            "WINEDLLOVERRIDES": "ucrtbase=n,b;mscoree,mshtml,winedbg.exe=",  # Wine's own C library lacks functions
            "WINEPATH": f"{windows_path(python)};{windows_path(python / 'Library' / 'bin')}",
            "LC_ALL": "C.UTF-8",
        }
        for name in ("PIP_CERT", "SSL_CERT_FILE"):
            if name in os.environ:
                self.settings[name] = windows_path(os.environ[name])
        if not python.exists():
            fetch = ["micromamba", "create", "-qy", "-p", python, "--platform", "win-64", "-c", "conda-forge"]
            subprocess.run([*fetch, WINDOWS_PYTHON, "pip"], check=True, stdout=subprocess.DEVNULL)
            subprocess.run(["wine", "winecfg", "-v", "win10"], env=self.settings, check=True, stderr=subprocess.DEVNULL)
            add_random_numbers_library(folder / "prefix/drive_c/windows/system32")
            # Windows has the C library in its own folder, where a virtual environment's Python finds it too.
            (folder / "prefix/drive_c/windows/system32/ucrtbase.dll").write_bytes(
                (python / "ucrtbase.dll").read_bytes()
            )
        if self.clone.exists():
            subprocess.run(["git", "-C", self.clone, "fetch", "-q", ROOT, "HEAD"], check=True)
            subprocess.run(["git", "-C", self.clone, "checkout", "-qf", "FETCH_HEAD"], check=True)
        else:
            subprocess.run(["git", "clone", "-q", ROOT, self.clone], check=True)
            (self.clone.parent / "shared").symlink_to(ROOT.parent / "shared")

    def start(self, *words: str, path: bool = True) -> subprocess.Popen:
        """Its output comes through a pipe, for Wine cannot hand every kind of file to a Windows program."""
        settings = self.settings if path else self.settings | {"WINEPATH": ""}
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        return subprocess.Popen(["wine", *words], cwd=self.clone, env=settings, errors="replace", **pipes)

    def run(self, *words: str) -> None:
        print(">", *words, flush=True)
        with self.start(*words) as process:
            for line in process.stdout:
                print(line, end="", flush=True)
        if process.returncode:
            sys.exit(f"That ended with status {process.returncode}.")

    def stop_everything(self) -> None:
        subprocess.run(["wineserver", "-k"], env=self.settings)


def decibels_in(value: object, key: str = "") -> list[float]:
    """Every gain and merit in an answer. The depths of nulls do not count."""
    if isinstance(value, dict):
        return [number for name, each in value.items() for number in decibels_in(each, name)]
    if isinstance(value, list):
        return [number for each in value for number in decibels_in(each, key)]
    return [max(value, -30)] if key.endswith(("_db", "_dbi")) and isinstance(value, int | float) else []


def compare_figures(windows: Windows) -> None:
    for command in COMPARED:
        words = [*command.split(), "--json"]
        here = subprocess.run([sys.executable, "-m", "hfterrain", *words], capture_output=True, check=True).stdout
        output = windows.start("python", "run.py", *words).communicate()[0]
        there = next((line for line in output.splitlines() if line.startswith("{")), None) or sys.exit(output)
        difference_db = np.abs(np.subtract(decibels_in(json.loads(here)), decibels_in(json.loads(there))))
        print(f"{command}: {difference_db.size} figures, at most {difference_db.max():.4f} dB from this system's")
        if difference_db.max() > TOLERANCE_DB:
            sys.exit(f"The limit is {TOLERANCE_DB} dB.")


def check_launcher(windows: Windows) -> None:
    without_python = windows.start("cmd", "/c", LAUNCHER, path=False).communicate("\n")[0]
    if "Install Python" not in without_python:
        sys.exit(f"With no Python, the launcher said: {without_python}")
    with windows.start("cmd", "/c", LAUNCHER, "--no-browser", "--port", "0") as launcher:
        try:
            address = next(line.strip() for line in launcher.stdout if line.startswith("http://127.0.0.1:"))
            browser = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            question = b"terrain=demo&band=20m&to=europe&antenna=3el@18m"
            request = urllib.request.Request(f"{address}private/patterns", question, {"Origin": address.rstrip("/")})
            page, answer = browser.open(address).read(), json.load(browser.open(request))
        finally:
            windows.stop_everything()
    print(f"The launcher serves a page of {len(page)} bytes, and the demo's merit is {answer['curves'][0]['merit']}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--all", action="store_true", help="run every test")
    parser.add_argument("--keep", type=Path, help="work in this folder, and use what an earlier run left there")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        windows = Windows((arguments.keep or Path(scratch)).absolute())
        try:
            windows.run("python", "run.py", "site", "--demo")
            compare_figures(windows)
            check_launcher(windows)
            windows.run("python", "run.py", "test", "-q", *([] if arguments.all else ["tests/platforms"]))
        finally:
            windows.stop_everything()


if __name__ == "__main__":
    main()
