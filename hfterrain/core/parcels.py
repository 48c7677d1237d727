"""The outline of a piece of land, from GeoJSON, KML or KMZ."""

import json
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
import shapely
from shapely.errors import ShapelyError
from shapely.geometry import shape

from hfterrain.core.errors import InputError
from hfterrain.core.locations import Location
from hfterrain.core.reading.textfiles import MAX_TEXT_BYTES, decode_text, read_text


def read_parcel(path: Path) -> shapely.Geometry:
    """All the file's areas together, in degrees of longitude and latitude. Failing any, its closed lines."""
    text = (_kml_within(path) if zipfile.is_zipfile(path) else read_text(path)).strip()
    try:
        shapes = list(_kml_shapes(text, path.name) if text.startswith("<") else _geojson_shapes(json.loads(text)))
    except (json.JSONDecodeError, ElementTree.ParseError) as error:
        raise InputError(
            f"{path.name} is not whole GeoJSON or KML ({error}). Export it again as one of them."
        ) from None
    except InputError:
        raise
    except (AttributeError, IndexError, KeyError, RecursionError, ShapelyError, TypeError, ValueError):
        raise InputError(f"{path.name} has a shape whose coordinates cannot be read. Export it again.") from None
    parts = shapely.get_parts([shapely.force_2d(each) for each in shapes]) if shapes else []
    areas = [each for each in parts if each.geom_type == "Polygon"]
    areas = areas or [shapely.Polygon(each.coords) for each in parts if each.is_closed and len(each.coords) > 3]
    points = shapely.get_coordinates(areas)
    if not (abs(points) <= (180, 90)).all():
        raise InputError(f"{path.name} is not in degrees of longitude, then latitude. Export it in WGS 84 (EPSG:4326).")
    parcel = shapely.union_all([shapely.make_valid(each) for each in areas])
    if parcel.area == 0:
        raise InputError(f"{path.name} holds no area. Draw the parcel as a polygon, not as points or an open path.")
    return parcel


def parcel_centre(parcel: shapely.Geometry) -> Location:
    point = parcel.centroid if parcel.contains(parcel.centroid) else parcel.representative_point()
    return Location(round(point.y, 6), round(point.x, 6))


def _geojson_shapes(item: Any) -> Iterator[shapely.Geometry]:
    if item["type"] in ("FeatureCollection", "GeometryCollection"):
        for each in item["features" if "features" in item else "geometries"]:
            yield from _geojson_shapes(each)
    elif item["type"] != "Feature":
        yield shape(item)
    elif item["geometry"]:
        yield from _geojson_shapes(item["geometry"])


def _kml_within(path: Path) -> str:
    try:
        with zipfile.ZipFile(path) as archive:
            name = next(name for name in archive.namelist() if name.lower().endswith(".kml"))
            with archive.open(name) as file:
                return decode_text(file.read(MAX_TEXT_BYTES + 1), path.name)
    except (StopIteration, zipfile.BadZipFile, RuntimeError):
        raise InputError(
            f"{path.name} is an archive with no readable KML. Export the parcel as GeoJSON or KML."
        ) from None


def _kml_shapes(text: str, name: str) -> Iterator[shapely.Geometry]:
    if "<!ENTITY" in text:
        raise InputError(f"{name} defines XML entities, which KML has no use for. Export it again.")
    root = ElementTree.fromstring(text)
    for polygon in root.iterfind(".//{*}Polygon"):
        (outer,), holes = (_rings(polygon, f"{side}BoundaryIs") for side in ("outer", "inner"))
        yield shapely.Polygon(outer, holes)
    yield from map(shapely.LineString, _rings(root, "LineString"))


def _rings(parent: ElementTree.Element, tag: str) -> list[np.ndarray]:
    texts = (re.sub(r"\s*,\s*", ",", each.text or "") for each in parent.iterfind(f".//{{*}}{tag}//{{*}}coordinates"))
    return [np.array([point.split(",")[:2] for point in text.split()], float) for text in texts]
