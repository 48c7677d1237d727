"""Byte ranges over HTTP, with time-outs and retries."""

import functools
import http.client
import math
import os
import re
import ssl
import threading
import time
import urllib.error
import urllib.request
from typing import NamedTuple

import certifi

from hfterrain.core.errors import InputError
from hfterrain.terrain.downloads.cache import Edition

ATTEMPTS = 4
_DEFAULT_TIMEOUT_S = 20.0
_FIRST_PAUSE_IN_TIMEOUTS = 1 / 40
_WHOLE_REPLY_IN_TIMEOUTS = 30
_PASSING_STATUSES = (408, 425, 429)
_MAX_WHOLE_FILE_BYTES = 100_000_000


class TransferError(Exception):
    """Why a range could not be had, as a clause. A `lasting` fault is not worth another try."""

    def __init__(self, reason: str, lasting: bool = False) -> None:
        super().__init__(reason)
        self.lasting = lasting


class Reply(NamedTuple):
    """The bytes from `start`. A server that knows no ranges sends the whole file."""

    edition: Edition
    start: int
    data: bytes


def fetch(url: str, start: int, stop: int, cancelled: threading.Event) -> Reply | None:
    """The bytes up to `stop` or the file's end. None means that the server said 404, and nothing else does."""
    timeout_s = _timeout_s()
    for attempt in range(ATTEMPTS - 1):
        try:
            return _fetch_once(url, start, stop, timeout_s, cancelled)
        except TransferError as error:
            if error.lasting or cancelled.wait(timeout_s * _FIRST_PAUSE_IN_TIMEOUTS * 2**attempt):
                raise
    return _fetch_once(url, start, stop, timeout_s, cancelled)


def _timeout_s() -> float:
    text = os.environ.get("HFTERRAIN_TIMEOUT_S") or _DEFAULT_TIMEOUT_S
    try:
        timeout_s = float(text)
    except ValueError:
        timeout_s = math.nan
    if not 0 < timeout_s <= 3600:
        raise InputError(f"HFTERRAIN_TIMEOUT_S is '{text}'. Set it to a number of seconds, such as 60.")
    return timeout_s


@functools.cache
def _tls_context() -> ssl.SSLContext:
    """The system's authorities, and certifi's, for Python on macOS often has none."""
    context = ssl.create_default_context()
    context.load_verify_locations(certifi.where())
    return context


def _fetch_once(url: str, start: int, stop: int, timeout_s: float, cancelled: threading.Event) -> Reply | None:
    try:
        request = urllib.request.Request(url, headers={"Range": f"bytes={start}-{stop - 1}", "User-Agent": "hfterrain"})
        context = _tls_context() if request.type == "https" else None
        with urllib.request.urlopen(request, timeout=timeout_s, context=context) as response:
            first, count, size_bytes = _promised(response, start, stop)
            data = _body(response, count, time.monotonic() + timeout_s * _WHOLE_REPLY_IN_TIMEOUTS, cancelled)
            tag = response.headers.get("ETag") or response.headers.get("Last-Modified") or ""
            return Reply(Edition(size_bytes, tag), first, data)
    except urllib.error.HTTPError as error:
        error.close()
        if error.code == 404:
            return None
        lasting = error.code < 500 and error.code not in _PASSING_STATUSES
        raise TransferError(f"the server answered {error.code}", lasting) from None
    except (OSError, http.client.HTTPException, ValueError) as error:
        cause = getattr(error, "reason", error) if isinstance(error, urllib.error.URLError) else error
        if isinstance(cause, TimeoutError):
            raise TransferError(f"the server was silent for {timeout_s:g} s") from None
        raise TransferError(f"the connection failed ({getattr(cause, 'strerror', None) or cause})") from None


def _promised(response: http.client.HTTPResponse, start: int, stop: int) -> tuple[int, int, int]:
    """The first byte, the count of bytes, and the size of the whole file."""
    if response.status == 206:
        match = re.fullmatch(r"bytes (\d+)-(\d+)/(\d+)", response.headers.get("Content-Range", ""))
        if match and (int(match[1]), int(match[2]) + 1) == (start, min(stop, int(match[3]))):
            return start, int(match[2]) + 1 - start, int(match[3])
    elif response.length and response.length <= _MAX_WHOLE_FILE_BYTES:
        return 0, response.length, response.length
    raise TransferError("the server did not send the range of bytes that was asked for", lasting=True)


def _body(response: http.client.HTTPResponse, count: int, deadline: float, cancelled: threading.Event) -> bytes:
    data = bytearray()
    while len(data) < count:
        if cancelled.is_set() or time.monotonic() > deadline:
            raise TransferError("the server was too slow", lasting=True)
        if not (more := response.read1(min(count - len(data), 1 << 16))):
            raise TransferError("the reply was cut short")
        data += more
    return bytes(data)
