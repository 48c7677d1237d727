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


@pytest.mark.parametrize(
    ("text", "within_m"),
    [
        ("https://www.google.com/maps/@51.270202,7.606754,17z", 0),
        ("https://www.google.de/maps/place/Farm/@51.2,7.5,12z/data=!4m6!3m5!8m2!3d51.270202!4d7.606754!16s", 0),
        ("google.com/maps/search/?api=1&query=51.270202%2C7.606754", 0),
        ("https://maps.google.com/?ll=51,7&q=51.270202,+7.606754", 0),
        ("https://earth.google.com/web/@51.270202,7.606754,300a,1000d", 0),
        ("https://www.openstreetmap.org/#map=17/51.270202/7.606754", 0),
        ("https://www.openstreetmap.org/?mlat=51.270202&mlon=7.606754#map=9/51.1/7.2", 0),
        ("https://www.bing.com/maps?cp=51.270202%7E7.606754&lvl=16.0", 0),
        ("https://maps.apple.com/?ll=51.270202,7.606754&q=Dropped%20Pin", 0),
        ("https://yandex.com/maps/?ll=7.606754%2C51.270202&z=16", 0),
        ("https://mapy.com/en/zakladni?x=7.606754&y=51.270202&z=17", 0),
        ("https://aprs.fi/#!lat=51.270202&lng=7.606754", 0),
        ("geo:51.270202,7.606754?z=17", 0),
        ("geo:51.270202,7.606754,337;u=10", 0),
        ("geo:0,0?q=51.270202,7.606754(Tower)", 0),
        ("32U 402807 5680795", 1),
        ("UTM 32N 402807mE 5680795mN", 1),
        ("Zone 32 U, 402807.00 m E, 5680795.00 m N", 1),
        ("9F397JC4+3P", 10),
        ("https://plus.codes/9f397jc4+3p", 10),
        ("5116.212N/00736.405E", 2),
        ("5116.21N\\00736.41E-", 12),
        ("5116.2121,N,00736.4052,E", 0.2),
        ("511613N0073624E", 22),
        ("51.270202 7.606754E", 0),
        ("51.270202N +7.606754", 0),
    ],
)
def test_links_and_codes(text, within_m):
    assert bearing_and_distance(parse_location(text), Location(51.270202, 7.606754))[1] <= within_m


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        # On a zone's central meridian, 0.9996 of the meridian's arc, which is 3,320,113.4 m from 0° to 30°.
        ("56J 500000 6681214.6", (-30, 153)),
        ("56S 500000 6681214.6", (-30, 153)),
        ("19 south 500000 6681214.6", (-30, -69)),
        ("15R 500000 3318785.4", (30, -93)),
        ("11S 500000 3873043.1", (35, -117)),
        ("3352.20S/15112.60W", (-33.87, -151.21)),
        ("https://www.google.com/maps/@-33.87,-151.21,17z", (-33.87, -151.21)),
        ("22222222+22", (-90 + 1 / 16000, -180 + 1 / 16000)),
        ("6FG22222+22X", (4.5 / 40000, 3.5 / 32000)),
        ("8FVC0000+", (47.5, 8.5)),
    ],
)
def test_codes_in_other_hemispheres(text, expected):
    place = parse_location(text)
    assert (place.latitude_deg, place.longitude_deg) == pytest.approx(expected, abs=2e-6)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("https://maps.app.goo.gl/AbCd123", "never opened"),
        ("https://example.org/?ll=7.6,51.2", "does not spell out"),
        ("geo:0,0?q=Hagen", "does not spell out"),
        ("https://www.google.com/maps/dir/A/B/@51.2,7.6,9z", "route"),
        ("7JC4+3P Hagen", "short plus code"),
        ("18S 323383 4306479", "band of latitude.*southern"),
        ("32T 402807 5680795", "band T"),
        ("61U 402807 5680795", "not UTM"),
        ("32UMB0280780795", "MGRS"),
        ("5166.21N/00736.40E", "60 or more"),
    ],
)
def test_links_and_codes_that_settle_no_place(text, message):
    with pytest.raises(InputError, match=message):
        parse_location(text)


def test_damaged_links_and_codes_never_crash():
    random, refused = np.random.default_rng(2), 0
    for text in ("geo:51.27,7.6?z=17", "32U 402807 5680795", "9F397JC4+3P", "5116.212N/00736.405E") * 200:
        place = random.integers(len(text))
        try:
            parse_location(text[:place] + random.choice([*"09+.,SX%/ ", ""]) + text[place + random.integers(3) :])
        except InputError:
            refused += 1
    assert 200 < refused < 800
