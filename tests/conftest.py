import json
import os
import tempfile
from dataclasses import dataclass
from pathlib import Path

import network_guard
import pytest

from hfterrain.cli import main

SHARED = Path(__file__).resolve().parents[2] / "shared"
SERVICES = ("3DEP", "GLO30", "GLO90", "GEDTM", "MAPTERHORN", "CANOPY", "STREET", "AERIAL", "SEARCH")
CLOSED_PORT = "http://127.0.0.1:9"


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="fail if any test is skipped")


def pytest_configure(config):
    """Keep the whole run on loopback: fixtures of every scope, and the Pythons that tests start."""
    for service in SERVICES:
        os.environ[f"HFTERRAIN_{service}_URL"] = CLOSED_PORT
    # A proxy on loopback would carry a request past the guard.
    for name in [name for name in os.environ if name.lower() in ("http_proxy", "https_proxy", "all_proxy")]:
        del os.environ[name]
    folder = tempfile.TemporaryDirectory()
    config.add_cleanup(folder.cleanup)
    os.environ[network_guard.RECORD_SETTING] = str(Path(folder.name, "refused.txt"))
    search_path = os.environ.get("PYTHONPATH"), str(Path(network_guard.__file__).parent)
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, search_path))
    network_guard.install()


def pytest_sessionfinish(session):
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if session.config.getoption("--no-skips") and reporter and reporter.stats.get("skipped"):
        reporter.write_line("\nTests were skipped, which --no-skips does not allow.")
        session.exitstatus = pytest.ExitCode.TESTS_FAILED


@pytest.fixture(scope="session")
def shared():
    """Other people's data, which may not be copied into the project."""
    if not SHARED.is_dir():
        pytest.skip("needs the reference data in ../shared")
    return SHARED


@pytest.fixture(autouse=True)
def stays_on_loopback():
    """Fail a test in which the guard refused an address, whatever became of the error."""
    record = Path(os.environ[network_guard.RECORD_SETTING])
    yield
    if record.exists():
        refused = record.read_text("utf-8")
        record.unlink()
        pytest.fail(f"The test tried to reach beyond loopback:\n{refused}")


@pytest.fixture(autouse=True)
def isolated(tmp_path, monkeypatch):
    """Each test works in a folder of its own, with its own cache."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HFTERRAIN_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("HFTERRAIN_TIMEOUT_S", "0.4")


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)

    @property
    def refusal(self):
        """The message, having checked that it came as bad input must."""
        assert self.status == 2, self.out + self.err
        assert self.out == ""
        assert self.err.count("Error:") == 1
        return self.err


@pytest.fixture
def run(capsys):
    """Run the command line in this process."""

    def run(*arguments):
        capsys.readouterr()
        status = main([str(argument) for argument in arguments])
        return Outcome(status, *capsys.readouterr())

    return run
