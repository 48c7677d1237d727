"""Show that every dependency has a wheel on each system and Python that we claim, so that nothing is compiled.

    python scripts/check_wheels.py

It needs uv, whose resolver can answer for another system. For each it prints the releases that would be installed.
"""

import os
import re
import subprocess
import sys
from pathlib import Path

PYTHONS = ("3.11", "3.12", "3.13", "3.14")
# A name, uv's word for the system, and the oldest macOS.
SYSTEMS = (
    ("Windows", "x86_64-pc-windows-msvc", ""),
    ("Intel Mac, macOS 13", "x86_64-apple-darwin", "13.0"),
    ("Intel Mac, macOS 15", "x86_64-apple-darwin", "15.0"),
    ("Apple silicon, macOS 14", "aarch64-apple-darwin", "14.0"),
    ("Linux", "x86_64-manylinux_2_28", ""),
    ("Linux on Arm", "aarch64-manylinux_2_28", ""),
)
# Numba's last release for Intel Macs came before Python 3.14.
NOT_CLAIMED = {("x86_64-apple-darwin", "3.14")}
SHOWN = ("numba", "llvmlite", "numpy", "scipy", "rasterio", "pyproj")


def resolve(platform: str, macos: str, python: str) -> subprocess.CompletedProcess:
    project = Path(__file__).resolve().parents[1] / "pyproject.toml"
    command = [sys.executable, "-m", "uv", "pip", "compile", str(project), "--extra", "test", "--quiet"]
    command += ["--only-binary", ":all:", "--python-platform", platform, "--python-version", python]
    return subprocess.run(command, env=os.environ | {"MACOSX_DEPLOYMENT_TARGET": macos}, capture_output=True, text=True)


def main() -> int:
    failures = 0
    for name, platform, macos in SYSTEMS:
        for python in (each for each in PYTHONS if (platform, each) not in NOT_CLAIMED):
            done = resolve(platform, macos or "13.0", python)
            chosen = dict(re.findall(r"^([\w-]+)==(\S+)", done.stdout, re.MULTILINE))
            failures += bool(done.returncode)
            outcome = done.stderr if done.returncode else ", ".join(f"{each} {chosen[each]}" for each in SHOWN)
            print(f"{name}, Python {python}: {outcome}")
    return bool(failures)


if __name__ == "__main__":
    sys.exit(main())
