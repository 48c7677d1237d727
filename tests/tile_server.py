"""A server on loopback that serves files with range requests, and fails on demand."""

import contextlib
import re
import threading
import zlib
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlsplit

URL_SETTINGS = {
    f"HFTERRAIN_{name.upper()}_URL": name for name in ("3dep", "glo30", "glo90", "mapterhorn", "gedtm", "canopy")
}


class TileServer(ThreadingHTTPServer):
    """`files` maps paths to bytes, and any other path is a 404.

    `fault(path, first_byte)` picks a request's fate: None, a status, "half", "silence", "hang-up", "login page",
    "wrong range" or "no ranges".
    """

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.files = {}
        self.fault = lambda path, first_byte: None
        self.requests = []
        self.proxied = []
        self.bytes_sent = 0
        self.stopping = threading.Event()

    def stop(self):
        if not self.stopping.is_set():
            self.stopping.set()
            self.shutdown()
            self.server_close()


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        asked = re.fullmatch(r"bytes=(\d+)-(\d*)", self.headers.get("Range", ""))
        first = int(asked[1]) if asked else 0
        if self.path.startswith("http://"):  # as a proxy is asked
            self.server.proxied.append(self.headers.get("Proxy-Authorization"))
            self.path = urlsplit(self.path).path
        self.server.requests.append(self.path)
        fault, data = self.server.fault(self.path, first), self.server.files.get(self.path)
        if fault == "silence":
            self.server.stopping.wait()
        elif fault == "login page":
            self._send(200, b"<html>Log in to use this network</html>")
        elif isinstance(fault, int):
            self._send(fault, b"Failed")
        elif fault == "hang-up":
            return
        elif data is None:
            self._send(404, b"No such key")
        elif fault == "no ranges" or not asked:
            self._send(200, data, {"ETag": zlib.crc32(data)}, len(data) // 2 if fault == "half" else None)
        elif first >= len(data):
            self._send(416, b"")
        else:
            first += fault == "wrong range"
            part = data[first : int(asked[2] or len(data)) + 1]
            headers = {"Content-Range": f"bytes {first}-{first + len(part) - 1}/{len(data)}", "ETag": zlib.crc32(data)}
            self._send(206, part, headers, len(part) // 2 if fault == "half" else None)

    def _send(self, status, body, headers=None, only=None):
        with contextlib.suppress(ConnectionError):
            self.send_response(status)
            for name, value in {
                "Content-Length": len(body),
                "Access-Control-Allow-Origin": "*",
                **(headers or {}),
            }.items():
                self.send_header(name, value)
            self.end_headers()
            self.server.bytes_sent += len(body[:only])
            self.wfile.write(body[:only])

    def log_message(self, *arguments):
        pass


@contextlib.contextmanager
def serving(monkeypatch):
    """A server that all downloads are pointed at, each in a folder named for its service."""
    server = TileServer()
    for setting, folder in URL_SETTINGS.items():
        monkeypatch.setenv(setting, f"{server.url}/{folder}")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setenv("HFTERRAIN_TIMEOUT_S", "10")
    monkeypatch.setattr("hfterrain.terrain.downloads.transfer._FIRST_PAUSE_IN_TIMEOUTS", 1e-3)
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    try:
        yield server
    finally:
        server.stop()
