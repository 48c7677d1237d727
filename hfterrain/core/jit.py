"""The one way that kernels are compiled: cached on disk, free of the GIL, and announced."""

import contextlib
import logging
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])

# Enough to vectorise sums, while NaN and infinity keep their meaning.
_VECTOR_MATH = {"reassoc", "contract", "arcp", "nsz"}


def kernel(function: Function) -> Function:
    """Compile on first use. Numba's cache does not notice edits to kernels that are called from another file."""
    compiled = numba.njit(nogil=True, error_model="numpy", fastmath=_VECTOR_MATH)(function)
    with contextlib.suppress(RuntimeError):  # no folder can be written, so each run compiles for itself
        compiled.enable_caching()
    return cast(Function, compiled)


def inline(function: Function) -> Function:
    """For the small helpers of an inner loop, which vectorises only if they are inlined."""
    return cast(Function, numba.njit(inline="always", error_model="numpy", fastmath=_VECTOR_MATH)(function))


class _CompileNotice(event.Listener):
    """Numba raises this event only when the cache has missed."""

    announced = False

    def on_start(self, _: event.Event) -> None:
        if not self.announced:
            self.announced = True
            logging.getLogger("hfterrain").info("Compiling for this computer. Later runs skip this wait.")

    def on_end(self, _: event.Event) -> None:
        pass


event.register("numba:compile", _CompileNotice())
