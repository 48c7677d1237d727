"""The program as a whole process, on computers that are set up differently from ours."""

import json
import os
import shutil
import signal
import socket
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest
from synthetic_rasters import plane, write_surface

from hfterrain.core.errors import InputError
from hfterrain.core.locations import Location
from hfterrain.core.saving import save

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = [sys.executable, "-m", "hfterrain"]
QUICK = ["--band", "20m", "--to", "europe", "--antenna", "3el@18m", "--range", "1km"]


def finished(words, **settings):
    done = subprocess.run(words, env=os.environ | settings, capture_output=True)
    assert done.returncode == 0, done.stderr.decode(errors="replace")
    return done


@pytest.mark.parametrize("foreign", [False, True], ids=["empty", "foreign"])
@pytest.mark.parametrize("rasterio_first", [False, True])
def test_another_programs_map_database_is_ignored(foreign, rasterio_first):
    folder = Path("PostGIS").absolute()
    folder.mkdir()
    if foreign:
        with closing(sqlite3.connect(folder / "proj.db")) as database, database:
            database.execute("create table metadata (key text, value text)")
            database.execute("insert into metadata values ('DATABASE.LAYOUT.VERSION.MAJOR', '1')")
            database.execute("insert into metadata values ('DATABASE.LAYOUT.VERSION.MINOR', '0')")
    raster = write_surface(Path("utm.tif"), plane, Location(44.5, -74.0))
    program = f"{'import rasterio; ' * rasterio_first}from hfterrain.cli import run_program; exit(run_program())"
    words = ["profiles", "44.5,-74.0", "--dem", raster, "--range", "1km", "--azimuth", "0", "--json"]
    settings = dict.fromkeys(("PROJ_LIB", "PROJ_DATA", "GDAL_DATA"), str(folder))
    done = finished([sys.executable, "-c", program, *words], **settings)
    assert json.loads(done.stdout)["radials"][0]["height_m"][0] == pytest.approx(600, abs=0.01)
    assert done.stderr == b""
    if not rasterio_first:
        assert b"Warning" not in finished([*PROGRAM, "site", "--demo", *QUICK[:-2], "--json"], **settings).stderr


def test_output_sent_to_a_file_keeps_accents_and_paths_may_have_spaces():
    folder = Path("Łódź og Ærø")
    write_surface(folder / "høyde 1.tif", plane, Location(44.5, -74.0))
    done = finished([*PROGRAM, "site", "44.5,-74.0", "--dem", folder, *QUICK, "--out", folder / "résumé"])
    assert "høyde 1.tif" in done.stdout.decode("utf-8")
    assert "Łódź og Ærø" in done.stderr.decode("utf-8")
    assert "høyde 1.tif" in (folder / "résumé" / "report.html").read_text("utf-8")


def test_a_console_that_lacks_our_symbols_still_gets_the_answer():
    done = finished([*PROGRAM, "site", "--demo", *QUICK], PYTHONIOENCODING="ascii")
    assert b"3el@18m" in done.stdout


def test_a_busy_port_is_named_as_such(run):
    with socket.create_server(("127.0.0.1", 0)) as other:
        refusal = run("serve", "--no-browser", "--port", other.getsockname()[1]).refusal
    assert "another program is using it" in refusal


def test_a_file_that_another_program_holds_open_is_replaced_or_left_whole():
    path = save(Path("results.csv"), "old")
    with path.open("rb"):
        if sys.platform == "win32":
            with pytest.raises(InputError, match="open in another program"):
                save(path, "new")
        else:
            save(path, "new")
    assert path.read_text() == ("old" if sys.platform == "win32" else "new")
    assert [each.name for each in Path().iterdir()] == ["results.csv"]


def test_ctrl_c_ends_a_search_quietly_and_keeps_its_spots():
    # The signal is raised from within, since Windows cannot send Ctrl-C to one process alone.
    program = f"""
import signal, sys, threading, time, pathlib
from hfterrain.cli import run_program
def press():
    kept = pathlib.Path("kept.jsonl")
    while not kept.exists() or len(kept.read_bytes().splitlines()) < 3:
        time.sleep(0.02)
    signal.raise_signal({int(signal.SIGINT)})
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Thread(target=press, daemon=True).start()
sys.exit(run_program())
"""
    words = ["optimize", "--demo", "--within", "900m", "--grid", "10m", "--exhaustive", "--checkpoint", "kept.jsonl"]
    done = subprocess.run([sys.executable, "-c", program, *words], capture_output=True, timeout=300)
    assert done.returncode != 0
    assert b"run the same command to go on" in done.stderr
    assert b"Traceback" not in done.stderr


def test_kernels_run_where_no_folder_can_hold_them():
    program = "from hfterrain.core.jit import kernel\nprint(kernel(lambda x: x + 1)(1))"  # code with no file has none
    assert finished([sys.executable, "-c", program]).stdout.strip() == b"2"


def launch(*files, **settings):
    """Double-click this system's launcher in a folder of its own, and press a key if it waits."""
    name = "start-windows.bat" if sys.platform == "win32" else "start-mac.command"
    folder = Path("My Downloads (é)").absolute()
    folder.mkdir()
    shutil.copy(ROOT / name, folder)
    for file, text in files:
        (folder / file).write_text(text)
    words = [os.environ["COMSPEC"], "/c", rf".\{name}"] if sys.platform == "win32" else [folder / name]
    start = folder if sys.platform == "win32" else None
    return subprocess.run(words, cwd=start, env=os.environ | settings, input=b"\n", capture_output=True)


def test_the_launcher_starts_the_page_and_waits_after_an_error():
    done = launch(("run.py", "import sys; print(sys.argv[1:]); sys.exit(2)"))
    assert b"['serve']" in done.stdout
    assert b"The message above says why" in done.stdout
    assert b"Press " in done.stdout
    assert done.returncode == 1


def test_the_launcher_says_what_to_install():
    Path("tools").mkdir()
    if sys.platform != "win32":
        Path("tools/dirname").symlink_to(shutil.which("dirname"))
        Path("tools/python3").write_text("#!/bin/sh\nexit 1\n")  # as a Python that is too old answers
        Path("tools/python3").chmod(0o755)
    done = launch(("run.py", ""), PATH=str(Path("tools").absolute()), HFTERRAIN_PYTHON_FOLDERS="")
    assert b"Install Python 3.13 from https://www.python.org" in done.stdout
    assert b"Press " in done.stdout
