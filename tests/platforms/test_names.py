"""No name in the project, and none that it writes, is one that Windows forbids."""

import fnmatch
import os
import random
import shutil
import subprocess
from collections import defaultdict
from pathlib import Path, PurePosixPath

import pytest

from hfterrain.core.filenames import name_fault, portable_name, safe_name

ROOT = Path(__file__).resolve().parents[2]

# From Microsoft's "Naming Files, Paths, and Namespaces".
FORBIDDEN = ["prn.py", "AUX", "nul.tar.gz", "Com1.txt", "LPT².x", "con .csv", "CONOUT$", "end.", "end ", "a\tb"]
FORBIDDEN += [f"a{character}b" for character in '<>:"/\\|?*']
ALLOWED = ["prn_files.py", "auxiliary", "COM10", "my.aux", "Aux-45.00.PRO", "Łódź hill", ".ci"]


def project_paths(root):
    """What git tracks, or in an unzipped copy, all that .gitignore does not name."""
    if (root / ".git").exists() and shutil.which("git"):
        listed = subprocess.run(["git", "ls-files", "-z"], cwd=root, capture_output=True)
        if listed.returncode == 0:
            return listed.stdout.decode().split("\0")[:-1]
    ignored = [".git", *(line.strip("/") for line in (root / ".gitignore").read_text().split())]
    paths = []
    for folder, folders, files in os.walk(root):
        for names in (folders, files):
            names[:] = [name for name in names if not any(fnmatch.fnmatch(name, each) for each in ignored)]
        paths += [Path(folder, name).relative_to(root).as_posix() for name in files]
    return paths


def faults(paths):
    """Forbidden names, and files or folders whose names differ only by case."""
    whole_and_parents = {each for path in map(PurePosixPath, paths) for each in (path, *path.parents[:-1])}
    found = [f"{path}: {fault}" for path in whole_and_parents if (fault := name_fault(path.name))]
    spellings = defaultdict(list)
    for path in whole_and_parents:
        spellings[str(path).casefold()].append(str(path))
    return found + [" and ".join(sorted(twins)) for twins in spellings.values() if len(twins) > 1]


def test_windows_can_check_out_the_project():
    paths = project_paths(ROOT)
    assert "hfterrain/cli.py" in paths
    assert faults(paths) == []


def test_the_check_finds_devices_and_twins():
    assert faults(["Docs/a.md", "docs/b.md"]) == ["Docs and docs"]
    assert faults(["aux/a.py"]) == ["aux: Windows keeps the name AUX for a device"]


def test_a_copy_without_git_is_checked_too(tmp_path):
    for name in ("package/module.py", ".venv/library.py", ".gitignore"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(".venv/")
    assert sorted(project_paths(tmp_path)) == [".gitignore", "package/module.py"]


@pytest.mark.parametrize("name", FORBIDDEN)
def test_a_forbidden_name_is_found_and_mended(name):
    assert name_fault(name)
    assert name_fault(portable_name(name)) is None


@pytest.mark.parametrize("name", ALLOWED)
def test_an_allowed_name_passes(name):
    assert name_fault(name) is None


def test_any_site_name_makes_a_file_that_is_there_under_that_name():
    pieces = [*FORBIDDEN, *ALLOWED, ".", "..", " ", "-", "K1AB/4", "\udc80", "\0", "山" * 90, "x" * 79]
    chance = random.Random(1)
    for site_name in [*pieces, *("".join(chance.choices(pieces, k=3)) for _ in range(100))]:
        for ending in ("", ".html", "-359.99.PRO"):
            path = Path(safe_name(site_name) + ending)
            assert name_fault(str(path)) is None
            path.write_text("kept")
            assert [each.name for each in Path().iterdir()] == [str(path)]
            path.unlink()
