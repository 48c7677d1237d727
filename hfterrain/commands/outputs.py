"""Where a study's files go."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from hfterrain.commands.console import tell
from hfterrain.core.errors import InputError
from hfterrain.core.saving import picture_format, save

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Makers = Mapping[str, Callable[[], str]]
"""What makes each file, by the name that it has in a folder."""

_FILE_SUFFIXES = (".html", ".htm", ".csv", ".json", ".prn", ".png", ".svg", ".pdf", ".txt")


def default_name(site_name: str, ending: str) -> Path:
    from hfterrain.profiles.writing import safe_name

    return Path(f"hfterrain-{safe_name(site_name)}{ending}")


def check_outputs(out: Path | None, suffixes: tuple[str, ...], plot: Path | None) -> None:
    """Before the work, so that a slip costs no waiting."""
    if out and is_file_name(out) and _kind(out) not in suffixes:
        raise InputError(
            f"--out cannot write {out.name}. Give a folder, or a name that ends in {' or '.join(suffixes)}."
        )
    if plot:
        picture_format(plot)


def is_file_name(out: Path) -> bool:
    return out.suffix.lower() in _FILE_SUFFIXES and not out.is_dir()


def write_outputs(
    makers: Makers, out: Path | None, csv: Path | None, plot: Path | None, figure: Callable[[], "Figure"]
) -> None:
    """`out` is a folder for all the files, or the name of the one whose ending it has."""
    by_kind = {_kind(Path(name)): make for name, make in reversed(list(makers.items()))}
    if out and is_file_name(out):
        tell(f"Wrote {save(out, by_kind[_kind(out)]())}")
    elif out:
        for name, make in makers.items():
            save(out / name, make())
        names = list(makers)
        tell(f"Wrote {out / names[0]}" + (f", and {len(names) - 1} more files beside it" if len(names) > 1 else ""))
    if csv:
        tell(f"Wrote {save(csv, by_kind['.csv']())}")
    if plot:
        from hfterrain.report.plots.figures import save_figure

        tell(f"Wrote {save_figure(figure(), plot)}")


def _kind(path: Path) -> str:
    return ".html" if path.suffix.lower() == ".htm" else path.suffix.lower()
