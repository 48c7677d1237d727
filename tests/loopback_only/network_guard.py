"""Stop a Python process before it connects to, sends to or looks up any computer but this one.

Python announces each such call to its audit hooks first. A refusal is also added to a file, so the test fails even
if the code swallowed the error, or ran in another thread or process. Programs that are not Python are not covered.
"""

import ipaddress
import os
import socket
import sys

RECORD_SETTING = "TESTS_REFUSED_ADDRESSES"

_SENDING = {"socket.connect", "socket.sendto", "socket.sendmsg"}
_LOOKING_UP = {"socket.getaddrinfo", "socket.gethostbyname", "socket.gethostbyaddr"}


class NotLoopbackError(OSError):
    pass


def install():
    sys.addaudithook(_check)


def _check(event, arguments):
    if event in _LOOKING_UP:
        host = arguments[0]
    elif event in _SENDING and isinstance(arguments[1], tuple):  # anything else is the path of a Unix socket
        host = arguments[1][0]
    else:
        return
    if _is_this_computer(host):
        return
    # Dask learns its own address by connecting a datagram socket, which sends nothing. It can do without.
    harmless = event == "socket.connect" and arguments[0].type == socket.SOCK_DGRAM
    if not harmless and (record := os.environ.get(RECORD_SETTING)):
        with open(record, "a", encoding="utf-8") as file:  # noqa: PTH123
            file.write(f"{event} {host}\n")
    raise NotLoopbackError(f"Tests may reach only loopback, not {host}")


def _is_this_computer(host):
    host = host.decode() if isinstance(host, bytes) else host
    if not host or host.lower() in ("localhost", socket.gethostname().lower()):
        return True
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        return False
    address = getattr(address, "ipv4_mapped", None) or address
    return address.is_loopback or address.is_unspecified
