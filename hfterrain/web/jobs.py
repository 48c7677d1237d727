"""Long studies, which run in the background while the page watches."""

import contextlib
import logging
import secrets
import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from hfterrain.core.errors import InputError
from hfterrain.core.progress import Progress
from hfterrain.web.refusals import refusal_json

Files = Mapping[str, Callable[[], str | bytes]]
"""What makes each file that can be downloaded, by its name."""

BUG = "hfterrain met a fault of its own. The terminal that runs it has the details."

_JOBS_KEPT = 6
_MAX_RUNNING = 2


@dataclass(frozen=True)
class Outcome:
    shown: dict[str, Any]
    files: Files


Work = Callable[[Progress], Outcome]


class _CancelledError(Exception):
    pass


class Job:
    def __init__(self, work: Work) -> None:
        self.status: dict[str, Any] = {"state": "running", "task": "Starting", "done": 0, "total": 0}
        self.files: Files = {}
        self.cancelled = threading.Event()
        self.thread = threading.Thread(target=self._run, args=(work,), daemon=True)
        self.thread.start()

    def _run(self, work: Work) -> None:
        try:
            outcome = work(self._progress)
        except _CancelledError:
            self.status = {"state": "cancelled"}
        except InputError as error:
            self.status = {"state": "failed", **refusal_json(error)}
        except Exception:
            logging.getLogger(__package__).exception("A study failed.")
            self.status = {"state": "failed", "message": BUG, "field": None}
        else:
            self.files = outcome.files
            self.status = {"state": "done", "result": outcome.shown, "files": list(outcome.files)}

    def _progress(self, task: str, done: int, total: int) -> None:
        if self.cancelled.is_set():
            raise _CancelledError
        self.status = {"state": "running", "task": task, "done": done, "total": total}


class Jobs:
    def __init__(self) -> None:
        self._jobs: dict[str, Job] = {}
        self._lock = threading.Lock()

    def start(self, work: Work) -> str:
        with self._lock:
            finished = [key for key, job in self._jobs.items() if not job.thread.is_alive()]
            if len(self._jobs) - len(finished) >= _MAX_RUNNING:
                raise InputError(f"{_MAX_RUNNING} studies are running already. Wait for one, or cancel it.")
            for key in finished[:-_JOBS_KEPT]:
                del self._jobs[key]
            key = secrets.token_hex(8)
            self._jobs[key] = Job(work)
        return key

    def __getitem__(self, key: str) -> Job:
        with contextlib.suppress(KeyError):
            return self._jobs[key]
        raise InputError("That study's results are not kept any more. Run it again.")

    def cancel_all(self) -> None:
        for job in list(self._jobs.values()):
            job.cancelled.set()
