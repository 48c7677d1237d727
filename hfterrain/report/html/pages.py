"""Pages that stand alone: one HTML file, with its pictures inside it and no scripts."""

from __future__ import annotations

import base64
import functools
from typing import TYPE_CHECKING, Any

import jinja2

from hfterrain.core.version import VERSION
from hfterrain.report.plots.figures import render
from hfterrain.report.plots.sketch import Sketch
from hfterrain.report.text.flags import with_flags

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def render_page(template: str, **values: Any) -> str:
    """Fill in one of the templates. Its `notes` name settings as the command line does."""
    values["notes"] = [with_flags(note) for note in values["notes"]]
    return _environment().get_template(template).render(**values, version=VERSION)


def picture(figure: Figure | Sketch) -> str:
    """A data address. Inside an <img>, nothing in a picture can act on the page."""
    svg = figure.svg() if isinstance(figure, Sketch) else render(figure, "svg")
    return f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"


@functools.cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("hfterrain.report.html"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["settings"] = with_flags
    return environment
