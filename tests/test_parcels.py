import json
import zipfile
from pathlib import Path

import numpy as np
import pytest
import shapely

from hfterrain.core.errors import InputError
from hfterrain.core.parcels import parcel_centre, read_parcel


def kml(polygon, gap=" ", comma=","):
    def ring(side, line):
        points = gap.join(f"{x}{comma}{y}{comma}0" for x, y in line.coords)
        return f"<{side}BoundaryIs><LinearRing><coordinates>\n{points}\n</coordinates></LinearRing></{side}BoundaryIs>"

    rings = ring("outer", polygon.exterior) + "".join(ring("inner", hole) for hole in polygon.interiors)
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<kml xmlns="http://www.opengis.net/kml/2.2"><Placemark><name>Forêt</name>'
        f"<MultiGeometry><Point><coordinates>1,2</coordinates></Point><Polygon>{rings}</Polygon></MultiGeometry>"
        "</Placemark></kml>"
    )


def read(content, encoding="utf-8"):
    Path("parcel").write_text(content, encoding=encoding)
    return read_parcel(Path("parcel"))


@pytest.mark.parametrize("seed", range(5))
def test_every_form_reads_back(seed):
    centre = shapely.Point(np.random.default_rng(seed).uniform(-80, 80, 2))
    parcel = centre.buffer(0.01, quad_segs=2) - centre.buffer(0.002, quad_segs=1)
    geometry = shapely.geometry.mapping(parcel)
    features = [{"type": "Feature", "geometry": each} for each in (None, shapely.geometry.mapping(centre), geometry)]
    collection = json.dumps({"type": "FeatureCollection", "features": features})
    for content in (json.dumps(geometry), collection, kml(parcel), kml(parcel, "\n\t", ", ")):
        for encoding in ("utf-8", "utf-8-sig", "utf-16"):
            assert read(content, encoding).equals(parcel)
    with zipfile.ZipFile("parcel.kmz", "w") as archive:
        archive.writestr("doc.kml", kml(parcel))
    assert read_parcel(Path("parcel.kmz")).equals(parcel)
    inside = parcel_centre(parcel)
    assert shapely.contains_xy(parcel, inside.longitude_deg, inside.latitude_deg)


def test_a_closed_path_is_an_area():
    text = "<kml><LineString><coordinates>0,0 2,0 2,1 0,0</coordinates></LineString></kml>"
    assert read(text).area == 1


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "not whole"),
        ("<kml><Polygon>", "not whole"),
        ('{"type": "Point", "coordinates": [1, 2]}', "no area"),
        ('{"type": "FeatureCollection", "features": []}', "no area"),
        ('{"type": "Polygon", "coordinates": [[[1, 2], ["x", 3]]]}', "cannot be read"),
        ("[1, 2]", "cannot be read"),
        (json.dumps(shapely.geometry.mapping(shapely.box(3e5, 4e6, 3.1e5, 4.1e6))), "WGS 84"),
        ('<!DOCTYPE kml [<!ENTITY a "b">]><kml/>', "entities"),
    ],
)
def test_refusals_name_the_cause(content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)
