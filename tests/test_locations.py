import numpy as np
import pytest

from hfterrain.core.errors import InputError
from hfterrain.core.geodesy import bearing_and_distance
from hfterrain.core.locations import Location, parse_location

BOSTON = [
    "42.36,-71.06",
    "  42.36 , -71.06 ",
    "42.36 -71.06",
    "42.36;-71.06",
    "42.36/-71.06",
    "42.36\t-71.06",
    "+42.36,−71.06",
    "42.36,\u00a0–71.06",
    "\u200e42.36, -71.06\u202c",
    "(42.36, -71.06)",
    "'42.36,-71.06'",
    "geo:42.36,-71.06",
    "42.36°, -71.06°",
    "42.36N 71.06W",
    "42.36n,71.06w",
    "42.36N71.06W",
    "42.36° N, 71.06° W",
    "N42.36 W71.06",
    "N 42.36, W 71.06",
    "71.06W 42.36N",
    "W 71.06 N 42.36",
    "42.36N -71.06W",
    "42.36 North, 71.06 West",
    "Lat: 42.36, Lon: -71.06",
    "longitude=-71.06 latitude=42.36",
    "42,36 -71,06",
    "42,36; -71,06",
    "42,36, -71,06",
    "42,36,-71,06",
    "42,36N 71,06W",
    "42°21'36\"N 71°03'36\"W",
    "42°21′36″N 71°03′36″W",
    "42º21’36”N, 71º03’36”W",
    "42° 21' 36'' N 71° 3' 36'' W",
    "42°21'36N 71°03'36W",
    "42°21'36\" -71°03'36\"",
    "42°21'36,0\"N 71°03'36,0\"W",
    "42 21 36 N 71 03 36 W",
    "42 21 36, -71 03 36",
    "42:21:36N 71:03:36W",
    "42-21-36N 071-03-36W",
    "42d21m36sN 71d03m36sW",
    "N42°21.6' W071°03.6'",
    "N 42 21.6 W 71 3.6",
    "42°21.6'N 71.06°W",
]


@pytest.mark.parametrize("text", BOSTON)
def test_every_way_of_writing_boston(text):
    place = parse_location(text)
    assert (place.latitude_deg, place.longitude_deg) == pytest.approx((42.36, -71.06), abs=1e-9)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (" -33.87,151.21", (-33.87, 151.21)),
        ("33°52'12\"S 151°12'36\"E", (-33.87, 151.21)),
        ("33d52m12s S 151d12m36s E", (-33.87, 151.21)),
        ("-0°30'0\" -0°15'0\"", (-0.5, -0.25)),
        ("50,20", (50, 20)),
        ("50,19.94", (50, 19.94)),
        ("50,06 19,94", (50.06, 19.94)),
        ("50,06,19,94", (50.06, 19.94)),
        ("1E 2N", (2, 1)),
        ("-90,180", (-90, 180)),
    ],
)
def test_other_places(text, expected):
    place = parse_location(text)
    assert (place.latitude_deg, place.longitude_deg) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("151.21,-33.87", "did you mean -33.87,151.21"),
        ("42.36,288.94", "did you mean 42.36,-71.06"),
        ("142,171", "Latitude runs from -90 to 90"),
        ("42°61'N 71°03'W", "60 or more"),
        ("42.36N 71.06S", "one of E and W"),
        ("-42.36N 71.06W", "contradicts"),
        ("42.36N 71.06", "Add E or W"),
        ("ZZ42", "A to R"),
        ("FN42zz", "later ones to X"),
        *[
            (text, "not a location")
            for text in ("", "Boston", "42.36", "nan,nan", "42,36,71", "42.36,-71.06,120", "FN4")
        ],
    ],
)
def test_refusals_say_what_is_wrong(text, message):
    with pytest.raises(InputError, match=message):
        parse_location(text)


def test_locators_hold_the_published_position_of_w1aw():
    w1aw = Location(41.714775, -72.727260)
    centres = [parse_location(locator) for locator in ("fn31", "FN31PR", "FN31pr21", "FN31pr21rn")]
    assert [each.name for each in centres] == ["FN31", "FN31pr", "FN31pr21", "FN31pr21rn"]
    assert centres[0] == Location(41.5, -73)
    assert [each.uncertainty_m for each in centres] == pytest.approx([100_000, 4160, 416, 17.3], rel=0.02)
    assert all(bearing_and_distance(each, w1aw)[1] < each.uncertainty_m for each in centres)


def test_random_places_come_back_from_decimal_and_sexagesimal_text():
    def sexagesimal(degrees, sides):
        minutes, hundredths = divmod(round(abs(degrees) * 360_000), 6000)
        return f"{minutes // 60}°{minutes % 60:02}'{hundredths / 100:05.2f}\"{sides[degrees < 0]}"

    for latitude, longitude in np.random.default_rng(1).uniform((-90, -180), (90, 180), (100, 2)).tolist():
        for text in (
            Location(latitude, longitude).coordinates,
            f"{latitude:.6f} {longitude:.6f}".replace(".", ","),
            f"{sexagesimal(latitude, 'NS')} {sexagesimal(longitude, 'EW')}",
        ):
            place = parse_location(text)
            assert (place.latitude_deg, place.longitude_deg) == pytest.approx((latitude, longitude), abs=2e-6)


def test_coordinates_next_to_zero_can_be_read_back():
    assert parse_location(Location(51.4779, -0.00001).coordinates) == Location(51.4779, -0.00001)
