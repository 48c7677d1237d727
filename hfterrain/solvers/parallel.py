"""Spreading work over this computer's cores, or over a Dask cluster."""

import functools
import itertools
import os
import pickle
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

from hfterrain.core.errors import InputError
from hfterrain.core.progress import Progress, no_progress
from hfterrain.core.waiting import result_of

Result = TypeVar("Result")

MAX_WORKERS = 256
_QUEUED_A_WORKER = 4
_CONNECT_TIMEOUT_S = 10


@dataclass(frozen=True)
class Pool:
    """`size` workers: threads here, or with a Dask `client`, those of a cluster."""

    executor: Executor
    size: int
    progress: Progress = no_progress
    client: Any = None

    @property
    def remote(self) -> bool:
        """Whether the workers are other processes."""
        return self.client is not None

    def share(self, value: Any) -> Any:
        """What to put in tasks in place of a large value that many of them take, so that it is sent only once."""
        if self.client is None:
            return value
        # As a task of its own, which the scheduler can run again if the worker that holds its result dies.
        return self.client.submit(pickle.loads, pickle.dumps(value), pure=False)

    def run(
        self, title: str, function: Callable[..., Result], tasks: Iterable[tuple[Any, ...]], total: int
    ) -> Iterator[Result]:
        """The results in the tasks' order. Tasks are drawn only a little ahead, so any number fits in memory."""
        work = functools.partial(_in_worker, function) if self.remote else function
        futures = (self.executor.submit(work, *arguments) for arguments in tasks)
        self.progress(title, 0, total)
        queued = deque(itertools.islice(futures, _QUEUED_A_WORKER * self.size))
        try:
            for done in itertools.count(1):
                if not queued:
                    return
                yield result_of(queued.popleft())
                self.progress(title, done, total)
                queued.extend(itertools.islice(futures, 1))
        finally:
            for future in queued:
                future.cancel()


@contextmanager
def open_pool(
    workers: int | None = None, scheduler: str | None = None, progress: Progress = no_progress
) -> Iterator[Pool]:
    """Local work runs in threads: the kernels release the GIL, and threads start at once on every system."""
    if workers is not None and not 1 <= workers <= MAX_WORKERS:
        raise InputError(f"There cannot be {workers} workers. Give a number from 1 to {MAX_WORKERS}.")
    with one_blas_thread():
        if scheduler is None:
            size = workers or _cores()
            with ThreadPoolExecutor(size) as executor:
                yield Pool(executor, size, progress)
        else:
            with _dask_client(scheduler) as client:
                size = workers or sum(client.nthreads().values())
                yield Pool(client.get_executor(pure=False), size, progress, client)


def one_blas_thread() -> AbstractContextManager[object]:
    """The engines' matrices are small, so BLAS's own threads would only fight ours, and change the last digits.

    The limit starts at once, and ends with the `with` block if there is one.
    """
    return _thread_controller().limit(limits=1, user_api="blas")


@functools.cache
def _thread_controller() -> Any:
    """Finding the libraries takes as long as a solve, so it is done once."""
    import scipy.linalg  # noqa: F401  (numba's BLAS must be loaded before it can be limited)
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


_limit_blas_for_good = functools.cache(one_blas_thread)


def _in_worker(function: Callable[..., Result], *arguments: Any) -> Result:
    _limit_blas_for_good()
    return function(*arguments)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def _dask_client(address: str) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('`scheduler` needs Dask. Install it with: pip install "dask[distributed]"') from None
    try:
        client = Client(address.strip(), timeout=_CONNECT_TIMEOUT_S, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(
            f"No Dask scheduler answers at {address}. Check that it runs, and give its address as tcp://HOST:8786."
        ) from None
    with client, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")  # terrain is large, and the user cannot help that
        try:
            client.wait_for_workers(1, timeout=_CONNECT_TIMEOUT_S)
        except TimeoutError:
            raise InputError(f"The scheduler at {address} has no workers. Start one: dask worker {address}") from None
        yield client
