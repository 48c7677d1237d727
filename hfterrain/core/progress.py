"""How long work tells its caller how far it is."""

from collections.abc import Callable

Progress = Callable[[str, int, int], None]
"""Called with what is being done, the steps finished and the steps in all. It may raise to cancel the work."""


def no_progress(task: str, done: int, total: int) -> None:
    """For callers that do not watch."""
