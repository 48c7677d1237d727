"""The outline of a piece of land, from GeoJSON, KML or KMZ."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np
import shapely
from shapely.errors import ShapelyError
from shapely.geometry import shape

from hfterrain.core.errors import InputError
from hfterrain.core.locations import Location
from hfterrain.core.reading.archives import is_zip_file
from hfterrain.core.reading.textfiles import read_text
from hfterrain.core.reading.xmlfiles import kml_coordinates, kml_within, parse_xml


def read_parcel(path: Path) -> shapely.Geometry:
    """All the file's areas together, in degrees of longitude and latitude. Failing any, its closed lines."""
    text = (kml_within(path, path.name) if is_zip_file(path) else read_text(path)).strip()
    try:
        shapes = list(_kml_shapes(text, path.name) if text.startswith("<") else _geojson_shapes(json.loads(text)))
    except json.JSONDecodeError as error:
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
    """The parcel's centroid, or a place inside it if the centroid is not."""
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


def _kml_shapes(text: str, name: str) -> Iterator[shapely.Geometry]:
    root = parse_xml(text, name)
    for polygon in root.iterfind(".//Polygon"):
        (outer,), holes = (_rings(polygon, f"{side}BoundaryIs") for side in ("outer", "inner"))
        yield shapely.Polygon(outer, holes)
    yield from map(shapely.LineString, _rings(root, "LineString"))


def _rings(parent: Element, tag: str) -> list[np.ndarray]:
    return [kml_coordinates(each)[:, :2] for each in parent.iterfind(f".//{tag}//coordinates")]
