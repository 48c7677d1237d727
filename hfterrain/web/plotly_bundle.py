"""Plotly's script, taken from its Python package without importing that."""

import base64
import hashlib
import importlib.util
import re
from pathlib import Path

from hfterrain.core.errors import InputError

_HEATMAP_STYLE = "'sha256-AR/cKIZjWPcPmBUPDA6oti9XBiTbJvz0Cro2J1VzzS8='"


def script_path() -> Path:
    package = importlib.util.find_spec("plotly")
    if package is None or package.origin is None:
        raise InputError("The page draws with Plotly, which is not installed. Install it with: pip install plotly")
    return Path(package.origin).parent / "package_data" / "plotly.min.js"


def style_sources() -> str:
    """For the Content-Security-Policy: the few inline styles that Plotly writes.

    The plots need only the empty one, to which it adds its rules. The others are named to keep the console quiet.
    """
    sheets = re.findall(rb"textContent='(\.maplibregl[^']*)'", script_path().read_bytes())
    hashes = (f"'sha256-{base64.b64encode(hashlib.sha256(sheet).digest()).decode()}'" for sheet in (b"", *sheets))
    return " ".join(["'unsafe-hashes'", _HEATMAP_STYLE, *hashes])
