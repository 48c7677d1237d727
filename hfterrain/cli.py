"""The command line: names the commands, and turns bad input into one message and exit status 2."""

import gc
import io
import logging
import os
import re
import sys
from collections.abc import Sequence

import typer

from hfterrain.commands.antenna import antenna
from hfterrain.commands.cache import cache
from hfterrain.commands.calc import calc
from hfterrain.commands.console import tell
from hfterrain.commands.footprint import footprint
from hfterrain.commands.pattern import pattern
from hfterrain.commands.profiles import profiles
from hfterrain.commands.serve import serve
from hfterrain.commands.stats import stats
from hfterrain.commands.studies import compare, optimize, site, survey
from hfterrain.core.errors import InputError

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
for command in (compare, site, survey, optimize, footprint, serve, pattern, profiles, stats, antenna):
    app.command()(command)
app.add_typer(calc, name="calc")
app.add_typer(cache, name="cache")


@app.callback()
def hfterrain() -> None:
    """How the ground around a station shapes its HF signal, and how high to put the antennas.

    Start with: hfterrain site --demo
    """


class _StatusLine(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        tell(record.getMessage())


def _protect_coordinates(arguments: Sequence[str]) -> list[str]:
    """Rejoin `42.36, -71.06`, and put a space before a leading minus so that it is not taken for an option."""
    joined: list[str] = []
    for argument in arguments:
        if joined and re.fullmatch(r"[-+]?[\d.]+°?[NSns]?,", joined[-1]) and re.match(r"[-+]?[\d.]", argument):
            joined[-1] += argument
        else:
            joined.append(argument)
    return [f" {argument}" if re.match(r"-\.?\d", argument) else argument for argument in joined]


def _prepare_output() -> None:
    """Windows writes to a file or a pipe in its code page, which has no Ω and few people's names."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            use_utf8 = sys.platform == "win32" and not os.environ.get("PYTHONIOENCODING")
            stream.reconfigure(encoding="utf-8" if use_utf8 else None, errors="replace")


def main(arguments: Sequence[str]) -> int:
    """Run one command, and return its exit status."""
    _prepare_output()
    log = logging.getLogger("hfterrain")
    log.handlers = [_StatusLine()]
    log.setLevel(logging.INFO)
    try:
        app(_protect_coordinates(arguments), prog_name="hfterrain")
    except InputError as error:
        tell(f"Error: {error}")
        return 2
    except KeyboardInterrupt:
        return 130
    except SystemExit as stop:
        return int(stop.code or 0)
    return 0


def run_program() -> int:
    """Importing numba and matplotlib makes a million lasting objects. Combing them for garbage costs over a second."""
    gc.set_threshold(200_000)
    status = main(sys.argv[1:])
    gc.freeze()
    return status
