"""Where a result goes: the terminal, and files."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from hfterrain.commands.console import progress_bars, show, show_json, tell, warn
from hfterrain.commands.options import Csv, Json, Plot
from hfterrain.core.filenames import safe_name
from hfterrain.core.saving import picture_format, save

if TYPE_CHECKING:
    from hfterrain.results.base import Result
    from hfterrain.solvers.resources import Resources

Workers = Annotated[int | None, Option("--workers", metavar="N", help="How many at once. Default: all cores.")]
Scheduler = Annotated[str | None, Option("--scheduler", metavar="ADDRESS", help="Work on a Dask cluster.")]


@dataclass(frozen=True)
class Outputs:
    """The options that say what to print and write."""

    out: Annotated[
        Path | None,
        Option("--out", metavar="PATH", help="One file, such as report.html or results.csv, or a folder for them all."),
    ] = None
    plot: Plot = None
    csv: Csv = None
    as_json: Json = False

    def check(self, kind: "type[Result]") -> None:
        """Before the work, so that a slip costs no waiting."""
        from hfterrain.results.base import check_suffix

        if self.out:
            check_suffix(self.out, kind.SUFFIXES)
        if self.plot:
            picture_format(self.plot)

    def deliver(self, result: "Result", usual_out: Path | None = None) -> None:
        """Print the result and write its files. `usual_out` is written if the user named none and wants no JSON."""
        try:
            written = self._write(result, self.out or (None if self.as_json else usual_out))
        finally:  # the answer is printed even if a file is refused, and the files are there even if nobody reads on
            self._print(result)
        for each in written:
            tell(f"Wrote {each}")

    def _print(self, result: "Result") -> None:
        if result.picked:
            tell(f"Picked {'; '.join(result.picked)}.")
        if self.as_json:
            show_json(result.to_json())
        else:
            show(*result.summary())
        warn(result.notes)

    def _write(self, result: "Result", out: Path | None) -> list[str]:
        written = []
        if out:
            first, *others = result.save(out)
            written.append(str(first) + (f", and {len(others)} more files beside it" if others else ""))
        if self.csv:
            written.append(str(save(self.csv, result.text_of(".csv"))))
        if self.plot:
            written.append(str(result.save_plot(self.plot)))
        return written


def default_name(site_name: str, ending: str) -> Path:
    """The name of a report that the user did not name."""
    return Path(f"hfterrain-{safe_name(site_name)}{ending}")


@contextmanager
def resources(workers: int | None = None, scheduler: str | None = None) -> Iterator["Resources"]:
    """The workers that the user asked for, with progress bars for the length of a `with` block."""
    from hfterrain.solvers.resources import Resources

    with progress_bars() as progress:
        yield Resources(workers, scheduler, progress)
