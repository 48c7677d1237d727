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
_LEAN: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "fastmath": {"contract"},
    "no_cfunc_wrapper": True,
    "no_rewrites": True,
    "_nrt": False,
}


def kernel(function: Function) -> Function:
    """Compile on first use. Numba's cache does not notice edits to kernels that are called from another file."""
    return _cached(numba.njit(nogil=True, error_model="numpy", fastmath=_VECTOR_MATH)(function))


def lean_kernel(function: Function) -> Function:
    """A kernel that makes no arrays and returns none. It needs no reference counts, so it compiles far sooner."""
    return _cached(numba.njit(**_LEAN)(function))


def lean_helper(function: Function) -> Function:
    """Like `lean_kernel`, for a function that only other kernels call."""
    options: dict[str, Any] = _LEAN | {"no_cpython_wrapper": True}
    compiled = numba.njit(**options)(function)
    # Numba would compile it again for each constant that it is called with, such as 0 or True.
    resolve = compiled.get_call_template
    compiled.get_call_template = lambda kinds, named: resolve(
        tuple(map(numba.types.unliteral, kinds)), {name: numba.types.unliteral(named[name]) for name in named}
    )
    return cast(Function, compiled)


def _cached(compiled: Any) -> Any:
    with contextlib.suppress(RuntimeError):  # no folder can be written, so each run compiles for itself
        compiled.enable_caching()
    return compiled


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
