"""A hook for MkDocs. It writes the manual's reference from the code, and keeps other hosts out of the built pages.

A line such as `<!-- generated: commands -->` in a page gives way to that part of the reference.
"""

import html
import inspect
import logging
import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import typer

import hfterrain
from hfterrain.cli import app
from hfterrain.elevation_stats import REGIONS
from hfterrain.station.kinds import settings_of

_MARK = re.compile(r"^<!-- generated: (\S+) -->$", re.MULTILINE)
_LOADED_FROM_ELSEWHERE = re.compile(r"""(?:\bsrc=|<link\b[^>]*\bhref=|url\()["']?((?:https?:)?//[^"'\s>)]+)""")
_STUDIES = ("compare", "site", "survey", "optimize")
_STATION_METHODS = ("load", "save", "replace")
_STATION_PLACES = {"": "At the top", "terrain": "Under `[terrain]`", "search": "Under `[search]`"}


def on_page_markdown(markdown: str, **_: Any) -> str:
    """A page's Markdown with its generated parts filled in."""
    parts = {
        "commands": command_reference,
        "python": python_reference,
        "regions": region_reference,
        "station": station_reference,
    }
    return _MARK.sub(lambda mark: "\n\n".join(parts[mark[1]]()), markdown)


def on_post_page(output: str, page: Any, **_: Any) -> None:
    """Warn of anything that a built page would load from another host, which fails a strict build."""
    for address in _LOADED_FROM_ELSEWHERE.findall(output):
        logging.getLogger("mkdocs.hooks").warning("%s loads %s from another host.", page.file.src_uri, address)


def station_reference() -> Iterator[str]:
    """A table of keys for each place in the station file."""
    places: dict[str, list[tuple[str, str]]] = {}
    records = {
        "In each of `[[plans]]`": hfterrain.Plan,
        "In each of a plan's `antennas`": hfterrain.Antenna,
        "In each of `[[corrections]]`": hfterrain.Correction,
    }
    for place, record in {"": hfterrain.Station, **records}.items():
        for key, field in settings_of(record).items():
            heading = place or _STATION_PLACES[field.metadata["table"]]
            places.setdefault(heading, []).append((f"`{key}`", _plain(field.metadata["meaning"])))
    for heading, rows in places.items():
        yield f"### {heading}"
        yield _table(("Key", "Meaning"), rows)


def region_reference() -> Iterator[str]:
    """The cities that stand for each region."""
    rows = [(f"`{name}`", ", ".join(city.name for city in region.places)) for name, region in REGIONS.items()]
    yield _table(("Region", "Its cities"), rows)


def command_reference() -> Iterator[str]:
    """Each command with its options. Those that all the studies take are given once."""
    commands = dict(_commands(typer.main.get_command(app)))
    first, *others = (_options(commands[name]) for name in _STUDIES)
    shared = [row for row in first if all(row in each for each in others)]
    yield "## Options of every study"
    yield f"These are for {', '.join(f'`{name}`' for name in _STUDIES)}."
    yield _table(("Option", "Meaning"), shared)
    for name, command in commands.items():
        yield f"## {name}"
        words, *examples = re.split(r"Examples?:", inspect.cleandoc(command.help or "").replace("\b", ""))
        yield _plain(words.strip())
        yield from (f"```text\n{textwrap.dedent(each).strip()}\n```" for each in examples)
        if name in _STUDIES:
            yield "It takes the [options of every study](#options-of-every-study), and these."
        if rows := [row for row in _options(command) if name not in _STUDIES or row not in shared]:
            yield _table(("Option", "Meaning"), rows)


def python_reference() -> Iterator[str]:
    """Each public name with its docstring: the functions first, then the classes with their own methods."""
    public = {name: getattr(hfterrain, name) for name in hfterrain.__all__ if not name.startswith("_")}
    for heading, is_kind in (("Functions", inspect.isfunction), ("Classes", inspect.isclass)):
        yield f"## {heading}"
        for name, thing in public.items():
            if not is_kind(thing):
                continue
            yield f"### `{name}`"
            if inspect.isfunction(thing) or thing in (hfterrain.Merit, hfterrain.Pattern):
                yield f"```python\n{name}{_signature(thing)}\n```"
            yield _docstring(thing)
            if inspect.isclass(thing) and (rows := list(_members(thing))):
                yield _table(("Member", "Meaning"), rows)


def _commands(group: Any, start: str = "") -> Iterator[tuple[str, Any]]:
    for name, command in group.commands.items():
        yield start + name, command
        if hasattr(command, "commands"):
            yield from _commands(command, f"{start}{name} ")


def _options(command: Any) -> list[tuple[str, str]]:
    rows = []
    for each in command.params:
        flag = each.opts[0] if each.opts[0].startswith("-") else ""
        value = "" if getattr(each, "is_flag", False) else each.metavar or each.name.upper()
        spelling = _plain(f"{flag} {value}".strip())
        meaning = (each.help or "").replace("\\[", "[")
        if each.show_default and each.default not in (None, False) and "default" not in meaning.lower():
            meaning += f" Default: {each.default}."
        rows.append((f"<code>{spelling}</code>", _plain(meaning)))
    return rows


def _members(owner: type) -> Iterator[tuple[str, str]]:
    """A result's own methods and a station's few. The others serve the package, and may change."""
    is_result = issubclass(owner, hfterrain.Result)
    for name in vars(owner):
        if not (name in _STATION_METHODS or (is_result and not name.startswith("_"))):
            continue
        member = getattr(owner, name)
        if (isinstance(member, property) or inspect.isroutine(member)) and member.__doc__:
            signature = "" if isinstance(member, property) else _signature(member)
            yield f"`{name}{signature}`", " ".join(inspect.cleandoc(member.__doc__).split())


def _signature(function: Any) -> str:
    """Without annotations, which name private modules."""
    parameters = []
    for each in inspect.signature(function).parameters.values():
        default = ... if isinstance(each.default, hfterrain.Resources) else each.default
        if each.name != "self":
            parameters.append(each.replace(annotation=each.empty, default=default))
    return str(inspect.Signature(parameters)).replace("Ellipsis", "...")


def _docstring(thing: Any) -> str:
    """With its sections of arguments and attributes as lists."""

    def as_list(section: re.Match[str]) -> str:
        entries = re.sub(r"^(\*{0,2}\w+):", r"- `\1`:", textwrap.dedent(section[2]), flags=re.MULTILINE)
        return f"**{section[1]}**\n\n{entries}"

    text = inspect.getdoc(thing) or ""
    return re.sub(r"^(Args|Attributes|Returns|Raises):\n((?: {4}.*\n?)+)", as_list, text, flags=re.MULTILINE)


def _plain(text: str) -> str:
    return html.escape(text, quote=False).replace("|", "&#124;").replace("[", "&#91;").replace("*", "&#42;")


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows))
