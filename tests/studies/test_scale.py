"""Long searches: on a real Dask cluster on loopback, and across a kill."""

import ctypes
import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from hfterrain.solvers import parallel
from hfterrain.studies.optimize import positions
from hfterrain.studies.optimize.checkpoint import Checkpoint

SEARCH = (
    *("optimize", "--demo", "--range", "3km", "--band", "20m", "--to", "europe", "--to", "japan"),
    *("--heights", "10m:30m", "--stack", "2", "--within", "300m", "--json"),
)
SPOTS = 137
UNDER_WINE = sys.platform == "win32" and hasattr(ctypes.cdll.ntdll, "wine_get_version")
needs_dask = pytest.mark.skipif(UNDER_WINE, reason="Dask waits for Windows' coarse clock tick, which Wine lacks")


def wait_for(condition, seconds=180):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@pytest.fixture
def cluster():
    """A scheduler and two workers, each a process of its own."""
    local = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
    commands = [("scheduler", "--port", "0"), *[("worker", "--nthreads", "1", "--no-nanny")] * 2]
    log = Path("dask.log")
    with log.open("w") as file:
        processes = [
            subprocess.Popen(
                [sys.executable, "-m", "dask", *words, *local, "--scheduler-file", "dask.json"], stderr=file
            )
            for words in commands
        ]
    try:
        wait_for(lambda: log.read_text().count("Registered to") == 2)
        yield json.loads(Path("dask.json").read_text())["address"]
    finally:
        for process in processes:
            process.kill()
            process.wait()


@needs_dask
def test_dask_gives_the_local_answer(run, cluster):
    from distributed import Client

    survey = "survey", "--demo", "--range", "2km", "--azimuths", "8", "--antenna", "yagi2@20/10m", "--json"
    for words in ((*SEARCH, "--grid", "100m"), survey):
        assert run(*words, "--scheduler", cluster).json == run(*words, "--workers", "1").json
    with Client(cluster, set_as_default=False) as client:
        done = client.run(lambda dask_worker: dask_worker.state.executed_count)
    assert len(done) == 2
    assert min(done.values()) > 0


@needs_dask
def test_a_missing_scheduler_is_a_clear_error(run, monkeypatch):
    monkeypatch.setattr(parallel, "_CONNECT_TIMEOUT_S", 0.3)
    assert "No Dask scheduler answers" in run(*SEARCH, "--scheduler", "tcp://127.0.0.1:9").refusal


def kept_spots():
    return sum(path.read_bytes().count(b'"key"') for path in Path("cache").rglob("*.jsonl"))


@pytest.fixture
def solved(monkeypatch):
    """The spots that this process solves."""
    calls, best_at = [], positions._best_at
    monkeypatch.setattr(positions, "_best_at", lambda *task: calls.append(task) or best_at(*task))
    return calls


@pytest.mark.parametrize("stop", ["kill"] if sys.platform == "win32" else ["kill", "ctrl-c"])
def test_a_stopped_search_resumes_with_nothing_lost(run, solved, stop):
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell's background job would pass on its deafness
    with subprocess.Popen(
        [sys.executable, "-m", "hfterrain", *SEARCH, "--workers", "1"], stderr=subprocess.PIPE
    ) as search:
        wait_for(lambda: kept_spots() >= 10)
        search.kill() if stop == "kill" else search.send_signal(signal.SIGINT)
        assert b"Traceback" not in search.stderr.read()
    assert search.returncode != 0
    kept = kept_spots()
    resumed = run(*SEARCH)
    assert f"holds {kept} spots" in resumed.err
    assert len(solved) == SPOTS - kept
    assert kept_spots() == 0
    assert resumed.json == run(*SEARCH).json


def test_a_checkpoint_survives_a_torn_line_and_serves_only_its_own_question(run, solved):
    words, path = (*SEARCH, "--grid", "200m", "--checkpoint", "kept.jsonl"), Path("kept.jsonl")
    first = run(*words).json
    assert path.read_text().startswith('{"format": "hfterrain-search", "version": 1}\n')
    path.write_bytes(path.read_bytes()[:-20])
    assert run(*words).json == run(*words).json == first
    assert len(solved) == 9 + 1
    run(*words, "--ground", "poor")
    assert len(solved) == 9 + 1 + 9


def test_another_file_is_never_taken_for_a_checkpoint(run):
    Path("log.txt").write_text("my log")
    assert "left as it is" in run(*SEARCH, "--checkpoint", "log.txt").refusal
    assert Path("log.txt").read_text() == "my log"


@needs_dask
def test_a_worker_that_is_killed_midway_changes_nothing(run, cluster, monkeypatch):
    from distributed import Client

    words, keep = (*SEARCH, "--grid", "100m"), Checkpoint.keep
    with Client(cluster, set_as_default=False) as client:
        victims = list(client.run(os.getpid).values())[:1]

    def keep_then_kill(*arguments):
        keep(*arguments)
        if victims:
            os.kill(victims.pop(), signal.SIGTERM if sys.platform == "win32" else signal.SIGKILL)

    monkeypatch.setattr(Checkpoint, "keep", keep_then_kill)
    assert run(*words, "--scheduler", cluster).json == run(*words).json
    assert not victims


def test_among_many_spots_few_are_solved_and_the_winner_is_as_good(run, solved):
    words = "optimize", "--demo", "--range", "2km", "--band", "40m", "--to", "japan", "--azimuth", "300", "--json"
    words += "--heights", "10m:20m", "--height-step", "5m", "--within", "1km", "--grid", "60m"
    screened, count = run(*words).json, len(solved)
    whole = run(*words, "--exhaustive").json
    assert (screened["exhaustive"], whole["exhaustive"]) == (False, True)
    assert "not exhaustive" in " ".join(screened["warnings"])
    assert count < (len(solved) - count) / 5
    assert screened["best"][0]["fom_db"] == pytest.approx(whole["best"][0]["fom_db"], abs=0.1)


def test_spots_in_far_blocks_have_the_merits_that_they_have_in_one(run, monkeypatch):
    words = *SEARCH, "--within", "1500m", "--grid", "700m"
    in_one = run(*words).json["best"]
    monkeypatch.setattr(positions, "_BLOCK_PIXELS", 1)
    assert run(*words).json["best"] == in_one
