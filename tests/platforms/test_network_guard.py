"""The guard that keeps tests on loopback. Calls to other computers are only announced to it, and never made."""

import os
import shutil
import socket
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import network_guard
import pytest
from network_guard import RECORD_SETTING, NotLoopbackError

TESTS = Path(__file__).resolve().parents[1]
STREAM, DATAGRAM = SimpleNamespace(type=socket.SOCK_STREAM), SimpleNamespace(type=socket.SOCK_DGRAM)


@pytest.fixture
def record(tmp_path, monkeypatch):
    monkeypatch.setenv(RECORD_SETTING, str(tmp_path / "refused.txt"))
    return tmp_path / "refused.txt"


@pytest.mark.parametrize("host", ["192.0.2.1", "2001:db8::1", "::ffff:192.0.2.1", "127.0.0.1.invalid", b"a.invalid"])
def test_another_computer_is_refused_and_recorded(host, record):
    calls = [("socket.connect", STREAM, (host, 80)), ("socket.sendto", DATAGRAM, (host, 80))]
    for call in [*calls, ("socket.getaddrinfo", host, 80, 0, 0, 0), ("socket.gethostbyname", host)]:
        with pytest.raises(NotLoopbackError):
            sys.audit(*call)
    assert len(record.read_text("utf-8").splitlines()) == 4


def test_a_real_connection_is_announced_to_the_guard_and_loopback_passes(record, monkeypatch):
    asked, judge = [], network_guard._is_this_computer
    with socket.create_server(("127.0.0.1", 0)) as server, socket.socket() as client:
        monkeypatch.setattr(network_guard, "_is_this_computer", lambda host: asked.append(host) or judge(host))
        client.connect(server.getsockname())
    assert set(asked) == {"127.0.0.1"}
    assert not record.exists()


def test_a_test_fails_though_the_error_was_swallowed_in_another_process():
    shutil.copy(TESTS / "conftest.py", "conftest.py")
    child = "import sys; sys.audit('socket.gethostbyname', 'a.invalid')"
    test = f"import subprocess, sys\ndef test_it():\n    subprocess.run([sys.executable, '-c', {child!r}])\n"
    Path("test_it.py").write_text(test, encoding="utf-8")
    settings = {
        "PYTHONPATH": os.pathsep.join(map(str, (TESTS.parent, TESTS / "loopback_only"))),
        "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1",
    }
    done = subprocess.run([sys.executable, "-m", "pytest"], env=os.environ | settings, capture_output=True)
    assert done.returncode == 1
    assert b"tried to reach beyond loopback" in done.stdout
