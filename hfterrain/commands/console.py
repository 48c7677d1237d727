"""What commands print. Answers go to standard output; notes and progress go to standard error."""

import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager

from rich.console import Console, RenderableType
from rich.progress import BarColumn, MofNCompleteColumn, TaskID, TextColumn, TimeRemainingColumn
from rich.progress import Progress as ProgressBars

from hfterrain.core.progress import Progress
from hfterrain.core.saving import json_text
from hfterrain.report.text.flags import with_flags


def show(*parts: RenderableType) -> None:
    """Print tables and text. Brackets and colons in users' text are never read as markup."""
    console = Console(markup=False, emoji=False, highlight=False, width=None if sys.stdout.isatty() else 160)
    for part in parts:
        console.print(with_flags(part) if isinstance(part, str) else part, soft_wrap=isinstance(part, str))


def show_json(answer: Mapping[str, object]) -> None:
    notes = answer.get("warnings")
    if isinstance(notes, list | tuple):
        answer = {**answer, "warnings": [with_flags(note) for note in notes]}
    print(json_text(answer))


def tell(message: str) -> None:
    print(with_flags(message), file=sys.stderr)


def warn(notes: Iterable[str]) -> None:
    for note in dict.fromkeys(notes):
        tell(f"Warning: {note}")


@contextmanager
def progress_bars() -> Iterator[Progress]:
    """One bar for each task on a terminal; elsewhere, one line as each task starts."""
    columns = TextColumn("{task.description}", markup=False), BarColumn(), MofNCompleteColumn(), TimeRemainingColumn()
    on_terminal = sys.stderr.isatty()
    tasks: dict[str, TaskID] = {}
    with ProgressBars(*columns, console=Console(stderr=True), transient=True, disable=not on_terminal) as bars:

        def update(task: str, done: int, total: int) -> None:
            if task not in tasks:
                tasks[task] = bars.add_task(task)
                if not on_terminal:
                    tell(f"{task}...")
            bars.update(tasks[task], completed=done, total=total)

        yield update
