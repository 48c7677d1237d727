"""The made-up files in awkward/. Right heights are from the formula that made each raster, at 0, 300, 350 and 700 m."""

import io
from pathlib import Path

import numpy as np
import pytest
from synthetic_rasters import pull

from hfterrain.core.errors import InputError
from hfterrain.core.locations import parse_location
from hfterrain.profiles.folder import read_profile_folder
from hfterrain.profiles.radials import RadialOptions, radial_notes
from hfterrain.profiles.reading import read_profile
from hfterrain.terrain import Surface
from hfterrain.web.uploads import sort_files

AWKWARD = Path(__file__).parent / "awkward"
RUHR, LAKES, SWABIA = "51.270202,7.606754", "54.486291,-3.223928", "48.008833,9.008972"
HILL = np.array([336.9, 350.4, 352.1, 358.6])
SMALL_HILL = [336.9, 352.7, 354.5]  # the raster ends before 700 m
UTM = {"dem_crs": "EPSG:25832"}

# The file, the tower, the options, the right heights, and words of the only warning.
RASTERS = [
    ("dsm_dtm.zip", LAKES, {}, HILL, "Not used: tile_DSM_1m.tif"),
    ("folder_slope", RUHR, {}, HILL, "from dem.tif. Not used: aspect.tif"),
    ("tandem.zip", "48.0265,9.026917", {}, [336.9, 342.8, 343.7, 349.8], "AM2.tif in tandem.zip (radar brightness)"),
    ("xyz_beside_coarse", RUHR, UTM, HILL, "fine.xyz is used wherever it has heights, and coarse.tif only beyond"),
    ("spike.tif", RUHR, {}, [17.4, 20.1, 20.4, 21.7], "bridged"),
    ("void_untagged.tif", RUHR, {}, HILL, "bridged"),
    ("asc_zunits.asc", "42.45949,-74.990179", {}, [336.9, 350.5, 352.3, 358.9], None),
    ("tif_dm.tif", RUHR, {"dem_units": "dm"}, HILL, None),
    ("tif_dm_high.tif", RUHR, {"dem_units": "decimetres"}, HILL + 890, None),
    ("tif_cm.tif", RUHR, {"dem_units": "cm"}, HILL, None),
    ("tif_scale_stale.tif", RUHR, {"dem_units": "m"}, HILL, "scale of 0.1 was ignored"),
    ("tif_scale_stale.tif", RUHR, {}, HILL, "If the scale is meant, add `dem_units = dm`"),
    ("tif_scale_zero.tif", RUHR, {}, HILL, "scale of 0 was ignored"),
    ("xyz_folder", RUHR, UTM, HILL, None),
    ("xyz_zip.zip", RUHR, UTM, HILL, None),
    ("asc_txt_zip.zip", "46.045834,14.493582", {}, [336.9, 350.5, 352.2, 358.8], None),
    ("tile.tar.gz", SWABIA, {}, SMALL_HILL, None),
    ("zip_backslash.zip", RUHR, {}, HILL, None),
    ("N47E011.zip", "47.498833,11.498972", {}, [1048.9] * 4, None),
    ("xyz_cols_missing.xyz", RUHR, UTM, HILL, "bridged"),
    ("xyz_unsorted.xyz", RUHR, UTM, HILL, None),
    ("xyz_header_de.csv", RUHR, UTM, HILL, None),
    ("xyz_lonlat6.xyz", SWABIA, {}, SMALL_HILL, "degrees were inferred"),
    ("xyz_latlon.csv", SWABIA, {}, SMALL_HILL, None),
    ("xyz_whole_metres.xyz", RUHR, UTM, HILL - 250, None),
    ("xyz_zone_prefix.xyz", RUHR, UTM, HILL, None),
    ("xyz_zone_prefix.xyz", RUHR, {"dem_crs": "4647"}, HILL, None),
    ("xyz_zone_prefix.xyz", RUHR, {}, HILL, "UTM zone 32N was inferred"),
    ("sea_nodata.tif", "38.765621,-8.760494", {"sea_level_m": 0}, [5.7, 0, 0, 0], "taken as sea"),
    ("tif_byte.tif", "51.954438,5.908104", {"dem_units": "m"}, HILL - 290, None),
    ("asc_bom_prj.asc", LAKES, {}, HILL, None),
    ("asc_gz_prj.asc.gz", LAKES, {}, HILL, None),
    ("tif_prj_beside.tif", RUHR, {}, HILL, None),
]


def eastward(name, place, range_m=700, **options):
    radial = RadialOptions(range_m, 50)
    terrain, radials = pull(parse_location(place), AWKWARD / name, azimuths=[90], radial=radial, **options)
    return terrain, radials[0], (*terrain.notes, *radial_notes(radials))


@pytest.mark.parametrize("untrusted", [False, True])
@pytest.mark.parametrize(("name", "place", "options", "heights_m", "warning"), RASTERS, ids=[row[0] for row in RASTERS])
def test_rasters_give_the_true_ground(name, place, options, heights_m, warning, untrusted):
    distances_m = [0, 300, 350, 700][: len(heights_m)]
    _, radial, notes = eastward(name, place, distances_m[-1], untrusted=untrusted, **options)
    tolerance_m = 0.5 if "whole" in name or "byte" in name else 0.25 if warning == "bridged" else 0.11
    assert np.interp(distances_m, radial.ahead.distance_m, radial.ahead.height_m) == pytest.approx(
        heights_m, abs=tolerance_m
    )
    assert [warning in note for note in notes] == ([True] if warning else [])


def test_what_the_evidence_says_of_the_surface_and_the_sea():
    assert eastward("dsm_dtm.zip", LAKES)[0].surface is Surface.BARE_EARTH
    assert eastward("tandem.zip", "48.0265,9.026917")[0].surface is Surface.TREETOPS
    assert eastward("place.tif", RUHR)[0].surface is Surface.UNKNOWN
    _, radial, _ = eastward("sea_nodata.tif", "38.765621,-8.760494", sea_level_m=0)
    assert radial.ground_ahead == ["land"] * 3 + ["sea"] * 12  # from about 142 m


def test_decimetres_taken_for_metres_are_pointed_out():
    (note,) = eastward("tif_dm.tif", RUHR)[2]
    assert "implausible" in note
    assert "`dem_units = dm`" in note


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("site_dtm_hs.tif", "hillshade"),
        ("points.las", "point cloud.*DTM"),
        ("tif_cm.tif", "unit of height.*`dem_units = cm`"),
        ("tif_dm_high.tif", "`dem_units = dm`"),
        ("tif_byte.tif", "hillshade.*`dem_units`"),
    ],
)
def test_refusals_name_the_cause(name, cause):
    with pytest.raises(InputError, match=cause):
        eastward(name, RUHR)


@pytest.mark.parametrize(
    "name",
    "interval_first.csv change_first.csv ground_weak.csv swiss.csv ru.csv path.gpx path.kml path.kmz "  # noqa: SIM905
    "gpsvis_nodist.txt profile.xlsx two_line_note.csv".split(),
)
def test_profiles_are_the_same_ground_as_the_plain_csv(name):
    file = read_profile(AWKWARD / name)
    distance_m, height_m = np.loadtxt(AWKWARD / "reference.csv", delimiter=",", skiprows=1).T
    assert file.profile.distance_m == pytest.approx(distance_m, abs=0.02)
    assert file.profile.height_m == pytest.approx(height_m)
    assert file.profile.trees_m is None
    assert len(file.notes) == (name in ("swiss.csv", "ground_weak.csv"))


def test_a_spoilt_first_row_is_named():
    with pytest.raises(InputError, match="line 2 "):
        read_profile(AWKWARD / "first_row.csv")


def test_a_zip_of_radials_is_a_site():
    folder = read_profile_folder(AWKWARD / "radials.zip")
    assert (list(folder.profiles), folder.notes) == (list(range(0, 360, 5)), ())
    one = read_profile(AWKWARD / "radials.zip" / "AZI-45.00.PRO").profile
    assert np.array_equal(one.height_m, folder.profiles[45].height_m)
    with pytest.raises(InputError, match=r"72 profiles.*radials\.zip/AZI"):
        read_profile(AWKWARD / "radials.zip")


def test_the_page_tells_rasters_from_profiles():
    rasters = {row[0] for row in RASTERS if (AWKWARD / row[0]).is_file()}
    profiles = {path.name for path in AWKWARD.iterdir() if path.suffix in (".csv", ".txt", ".gpx", ".kmz", ".xlsx")}
    for name in rasters | profiles | {"radials.zip"}:
        content = (AWKWARD / name).read_bytes()
        ((kind, files),) = sort_files([(name, io.BytesIO(content))])
        assert kind == ("raster" if name in rasters else "profiles"), name
        assert len(files) == 72 if name == "radials.zip" else files[0][1].read() == content
