"""Profiles given as places with heights: GPX and KML paths, and tables with coordinates in place of distances."""

import contextlib
import math
from xml.etree.ElementTree import Element

import numpy as np
from pyproj import Geod

from hfterrain.core.arrays import FloatArray
from hfterrain.core.errors import InputError
from hfterrain.core.geodesy import on_arrays
from hfterrain.core.reading.headings import first_unit, words_of
from hfterrain.core.reading.tables import Cell, Line, Row, Table
from hfterrain.core.reading.xmlfiles import kml_coordinates, parse_xml
from hfterrain.core.units import METRES_PER
from hfterrain.profiles.columns import Columns

_WGS84 = Geod(ellps="WGS84")
_JITTER_M = 15.0
"""How far a GPS receiver's fixes may fall back along a walk outward."""
_STRAY_M, _STRAY_SHARE = 30.0, 0.05
_NO_HEIGHTS = "Add the ground's heights to it, or give the tower's location in its place to have them looked up."


def track_table(text: str, name: str, max_points: int) -> Table:
    """Read the one path in a GPX or KML document.

    Args:
        text: The document.
        name: What messages call it.
        max_points: The limit on the path's points.

    Returns:
        A table of latitude, longitude and height in metres, with a header that says so.
    """
    root = parse_xml(text, name)
    if root.tag not in ("gpx", "kml", "Document", "Folder", "Placemark"):
        raise InputError(f"{name} is XML, but neither GPX nor KML. Export the path as one of those, or as CSV.")
    try:
        paths = _gpx_paths(root) if root.tag == "gpx" else _kml_paths(root, name)
    except InputError:
        raise
    except ValueError:
        raise InputError(f"{name} has a point whose coordinates cannot be read. Export it again.") from None
    paths = [path for path in paths if len(path) > 1]
    if len(paths) != 1:
        raise InputError(f"{name} holds {len(paths) or 'no'} paths. Export just one, drawn from the tower outward.")
    (points,) = paths
    if len(points) > max_points:
        raise InputError(f"{name} is over the limit of {max_points:,} points. Thin it out.")
    if not np.nan_to_num(points[:, 2]).any():
        raise InputError(f"{name} has no heights, as is usual for a path drawn on a map. {_NO_HEIGHTS}")
    rows = []
    for number, (longitude_deg, latitude_deg, height_m) in enumerate(points.tolist(), 1):
        values = (latitude_deg, longitude_deg, height_m)
        cells = tuple(Cell(f"{value:.9g}", value) if math.isfinite(value) else Cell("") for value in values)
        rows.append(Row(Line(number, ",".join(cell.text for cell in cells)), cells))
    return Table(name, (Line(0, "latitude,longitude,height_m"),), tuple(rows), (), ",", (0, 1, 2), row_word="point")


def _gpx_paths(root: Element) -> list[FloatArray]:
    """The tracks; failing those the routes; failing those the waypoints. Each is [point, 3], longitude first."""
    for parents, tag in ((root.findall("trk"), "trkpt"), (root.findall("rte"), "rtept"), ([root], "wpt")):
        paths = [
            [(point.get("lon", "nan"), point.get("lat", "nan"), point.findtext("ele") or "nan") for point in points]
            for points in (parent.iter(tag) for parent in parents)
        ]
        if any(paths):
            return [np.array(path, float) for path in paths]
    return []


def _kml_paths(root: Element, name: str) -> list[FloatArray]:
    """The lines and tracks, or failing those the pins. Each is [point, 3], longitude first."""
    lines, tracks = list(root.iter("LineString")), list(root.iter("Track"))
    pins = [] if lines or tracks else list(root.iter("Point"))
    if any((shape.findtext("altitudeMode") or "").strip().startswith("relative") for shape in lines + tracks + pins):
        raise InputError(f"{name} gives heights above the ground, not those of the ground. {_NO_HEIGHTS}")
    if pins:
        return [np.vstack([np.empty((0, 3)), *map(kml_coordinates, root.iterfind(".//Point/coordinates"))])]
    paths = [kml_coordinates(each) for line in lines for each in line.iterfind("coordinates")]
    for track in tracks:
        points = [[*(coord.text or "").split(), "nan", "nan", "nan"][:3] for coord in track.iter("coord")]
        paths.append(np.array(points, float))
    return paths


def places_m(table: Table, columns: Columns) -> FloatArray:
    """Find how far east and north of the first row each row lies.

    Returns:
        [row, 2], in metres. Eastings and northings are taken as metres unless their heading gives a unit.
    """
    if "easting" in columns.index:
        places = np.array([table.numbers(columns.index[role], role) for role in ("easting", "northing")]).T
        with np.errstate(over="ignore"):
            return (places - places[0]) * METRES_PER[first_unit(words_of(columns.name("easting"))) or "m"]
    latitude_deg, longitude_deg = (
        np.array(table.numbers(columns.index[role], role)) for role in ("latitude", "longitude")
    )
    for index in np.flatnonzero((abs(latitude_deg) > 90) | (abs(longitude_deg) > 360))[:1]:
        raise table.error(table.rows[index].line, "is not on Earth. Give latitude and longitude in decimal degrees.")
    azimuth_deg, _, distance_m = on_arrays(_WGS84.inv, longitude_deg[0], latitude_deg[0], longitude_deg, latitude_deg)
    return np.column_stack([distance_m * np.sin(np.radians(azimuth_deg)), distance_m * np.cos(np.radians(azimuth_deg))])


def outward_rows(table: Table, columns: Columns) -> tuple[list[int], FloatArray, list[str]]:
    """Measure a path from its first point, where the tower stands.

    Returns:
        The rows that lead outward, their distances from the tower in metres, and a note if the path is crooked.

    Raises:
        InputError: If the path turns back toward the tower.
    """
    places = places_m(table, columns)
    distance_m = np.hypot(*places.T)
    if not 0 < distance_m.max() < np.inf:
        raise InputError(f"{table.name} does not lead away from its first point. Draw it from the tower outward.")
    furthest_m = np.maximum.accumulate(distance_m)
    for index in np.flatnonzero(furthest_m - distance_m > _JITTER_M)[:1]:
        raise table.error(
            table.rows[index].line,
            "turns back toward the first point. A profile is one straight line from the tower outward. "
            "A grid of heights goes after `dem`.",
        )
    kept = np.flatnonzero(np.diff(furthest_m, prepend=-1) > 0)
    east, north = places[kept[-1]] / furthest_m[-1]
    stray_m = abs(places @ (north, -east)).max()
    notes = []
    if stray_m > max(_STRAY_M, _STRAY_SHARE * furthest_m[-1]):
        notes.append(
            f"{table.name} strays {stray_m:.0f} m from a straight line, so it is not the ground along one bearing. "
            "Each height is placed at its distance from the first point."
        )
    return kept.tolist(), distance_m[kept], notes


def measured_unit(table: Table, columns: Columns) -> str | None:
    """The unit in which the column of distances agrees with the table's own coordinates, if it has both."""
    if "distance" not in columns.index or not columns.index.keys() & {"latitude", "easting"}:
        return None
    with contextlib.suppress(InputError):
        distances = table.numbers(columns.index["distance"], "distance")
        length_m = np.hypot(*np.diff(places_m(table, columns), axis=0).T).sum()
        for unit in ("m", "ft", "km", "mi"):
            if abs((distances[-1] - distances[0]) * METRES_PER[unit] - length_m) < 0.15 * length_m:
                return unit
    return None
