"""Run hfterrain from this folder, on a machine that has only Python and pip.

    python run.py site --demo     any hfterrain command
    python run.py test            the tests; further words go to pytest
    python run.py lint            ruff, mypy and the rules on imports
    python run.py docs            build the manual, as site/index.html

The first run makes a private environment in .venv, and installs what is needed there.
"""

import hashlib
import os
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
INSTALL_FAILED = """The install failed: pip's own message is above.
- If it could not connect, check the internet connection and try again.
- If it found no matching version, this Python is one that some library does not support. Install 64-bit Python 3.13.
- If a path was too long, move this folder somewhere short, such as C:\\hfterrain."""


def make_environment() -> None:
    """Make .venv afresh, unless this Python made the one that is there, in this folder."""
    stamp, maker = ENVIRONMENT / "made-by", ascii((sys.version, sys.base_prefix, ROOT))
    if PYTHON.exists() and stamp.exists() and stamp.read_text(encoding="ascii") == maker:
        return
    # Debian's Python cannot put pip into an environment, so there the outer pip does the installing.
    for options in ([], ["--without-pip"]):
        command = [sys.executable, "-m", "venv", "--clear", *options, str(ENVIRONMENT)]
        if subprocess.run(command, capture_output=not options).returncode == 0:
            stamp.write_text(maker, encoding="ascii")
            return
    sys.exit(f"Cannot make {ENVIRONMENT}. Move this folder to one that you may write in, such as Documents.")


def install(extra: str) -> None:
    """Install the project with one of its extras, again only when pyproject.toml has changed."""
    if Path(sys.prefix).resolve() != ENVIRONMENT:
        make_environment()
    stamp = ENVIRONMENT / f"installed-{extra or 'core'}"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes()).hexdigest()
    if stamp.exists() and stamp.read_text(encoding="ascii") == wanted:
        return
    print(f"Installing into {ENVIRONMENT}. This takes a minute or two, once.", file=sys.stderr)
    has_pip = subprocess.run([PYTHON, "-m", "pip", "--version"], capture_output=True).returncode == 0
    pip = [PYTHON, "-m", "pip"] if has_pip else [sys.executable, "-m", "pip", "--python", PYTHON]
    # Where a library's newest release has no wheel for this computer, take an older one: compiling would fail.
    options = ["--quiet", "--disable-pip-version-check", "--only-binary", ":all:"]
    command = [*pip, "install", *options, "-e", f".[{extra}]" if extra else "."]
    if subprocess.run(command, cwd=ROOT, stdout=sys.stderr).returncode:
        sys.exit(INSTALL_FAILED)
    # Python 3.11 on Windows reads this file in the local code page, which garbles a folder name such as Zoë.
    for pointer in ENVIRONMENT.rglob("*hfterrain*.pth"):
        pointer.write_text(os.path.relpath(ROOT, pointer.parent), encoding="ascii")
    stamp.write_text(wanted, encoding="ascii")


def lint() -> int:
    install("lint")
    checks = (["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["lint-imports"])
    return max(subprocess.run([PYTHON.with_stem(tool), *words], cwd=ROOT).returncode for tool, *words in checks)


def docs() -> int:
    install("docs")
    return subprocess.run([PYTHON, "-m", "mkdocs", "build", "--strict"], cwd=ROOT).returncode


def main(words: "list[str]") -> int:
    if sys.version_info < (3, 11) or sys.maxsize < 2**32:  # this file must run on an older Python to say so
        sys.exit("hfterrain needs 64-bit Python 3.11 or later. Install Python 3.13 from https://www.python.org.")
    if words == ["lint"]:
        return lint()
    if words == ["docs"]:
        return docs()
    testing = words[:1] == ["test"]
    install("test" if testing else "")
    module = ["pytest", "-n", "auto", *words[1:]] if testing else ["hfterrain", *words]
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C reaches the program too, which needs time to tidy up
    return subprocess.run([PYTHON, "-m", *module], cwd=ROOT if testing else None).returncode


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
