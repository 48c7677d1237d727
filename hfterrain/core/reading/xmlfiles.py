"""XML, such as KML and GPX, read within limits of size and nesting."""

import io
import re
from pathlib import Path
from typing import IO
from xml.etree.ElementTree import Element, ParseError

import numpy as np
from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from hfterrain.core.arrays import FloatArray
from hfterrain.core.errors import InputError
from hfterrain.core.reading.archives import read_zip
from hfterrain.core.reading.textfiles import decode_text

MAX_XML_DEPTH = 100
MAX_XML_ELEMENTS = 1_000_000


def parse_xml(text: str, name: str) -> Element:
    """Parse XML that defines no entities.

    Args:
        text: The document, already decoded.
        name: What messages call it.

    Returns:
        The root element. Every tag has lost its namespace, for programs disagree on those.

    Raises:
        InputError: If the XML is broken, or is over `MAX_XML_DEPTH` or `MAX_XML_ELEMENTS`.
    """
    depth = count = 0
    try:
        for event, element in iterparse(io.StringIO(text.strip()), ("start", "end")):
            if event == "end":
                depth -= 1
                element.tag = element.tag.rpartition("}")[2]
                continue
            depth, count = depth + 1, count + 1
            if depth > MAX_XML_DEPTH or count > MAX_XML_ELEMENTS:
                raise InputError(
                    f"{name} is over the limit of {MAX_XML_ELEMENTS:,} XML elements, nested {MAX_XML_DEPTH} deep. "
                    "Export only the part that you need."
                )
    except DefusedXmlException:
        raise InputError(f"{name} defines XML entities, which it has no use for. Export it again.") from None
    except ParseError as error:
        raise InputError(f"{name} is not whole XML ({error}). Export it again.") from None
    return element


def kml_within(source: Path | IO[bytes], name: str) -> str:
    """The text of a KMZ archive's main document, which is the first KML file in it."""
    documents = read_zip(source, name, lambda path: path.lower().endswith(".kml"))
    if not documents:
        raise InputError(f"{name} is an archive with no KML in it. Unpack it, or export it again as KML.")
    return decode_text(next(iter(documents.values())), name)


def kml_coordinates(element: Element) -> FloatArray:
    """Read a `coordinates` element.

    Returns:
        [point, 3]: longitude, latitude and height. The height is NaN where it is left out.

    Raises:
        ValueError: If a point is not two or three numbers.
    """
    text = re.sub(r" ?, ?", ",", " ".join((element.text or "").split()))
    points = [point.split(",") for point in text.split()]
    if any(len(point) not in (2, 3) for point in points):
        raise ValueError("a point needs two or three numbers")
    return np.array([[*point, "nan"][:3] for point in points], float).reshape(-1, 3)
