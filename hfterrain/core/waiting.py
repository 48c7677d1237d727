"""Waiting for another thread in a way that Ctrl-C can end."""

from concurrent.futures import Future, wait
from typing import TypeVar

Result = TypeVar("Result")

_LOOK_UP_S = 0.2


def result_of(future: "Future[Result]") -> Result:
    """Wait for a future's result. On Windows, Ctrl-C is not noticed during a wait that has no time limit."""
    while not wait([future], _LOOK_UP_S).done and not future.cancelled():
        pass
    return future.result()
