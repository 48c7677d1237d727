"""Where the United States are, for choosing between 3DEP and Copernicus.

3DEP's 1 arc-second tiles run on into Canada and Mexico, where they come from older and coarser surveys than
Copernicus. The outline keeps a few kilometres inside the land borders. That costs nothing near a tower, for there the
1/3 arc-second tiles are used, and they end where the country does.
"""

import functools

import shapely

# Latitude and longitude, clockwise. The Great Lakes are cut along their middles, and the coasts lie out at sea.
_LOWER_48_DEG = """
48.3,-125.5 48.2,-123.3 48.7,-123.1 48.98,-122.8 48.98,-95.2 48.65,-94.6 48.48,-93.8 48.5,-92.9 48.0,-91.5
48.05,-90.8 47.97,-89.5 48.25,-88.4 46.85,-84.85 46.45,-84.55 46.42,-84.2 46.05,-84.1 45.95,-83.5 45.3,-82.55
43.55,-82.2 42.95,-82.5 42.55,-82.65 42.37,-83.0 42.28,-83.15 42.0,-83.2 41.65,-82.7 41.65,-82.4 42.2,-81.2
42.8,-78.95 42.9,-78.87 43.05,-78.95 43.25,-79.02 43.6,-78.7 43.6,-76.8 44.08,-76.4 44.33,-75.9 44.68,-75.47
44.97,-74.85 44.98,-71.5 45.25,-71.25 45.2,-70.8 45.9,-70.2 46.68,-69.95 47.4,-69.2 47.15,-68.95 47.3,-68.3
47.05,-67.85 45.65,-67.85 45.55,-67.48 45.15,-67.45 45.1,-67.15 44.8,-67.0 40.0,-67.0 27.5,-79.6 24.0,-79.9
24.0,-83.5 26.0,-97.1 25.92,-97.45 26.1,-98.2 26.45,-99.05 27.55,-99.45 28.3,-100.2 28.75,-100.45 29.4,-100.9
29.83,-101.4 29.92,-102.35 29.8,-102.7 29.05,-103.15 29.35,-104.0 29.65,-104.45 30.6,-104.85 31.45,-106.1
31.8,-106.45 31.81,-108.23 31.36,-108.23 31.36,-111.07 32.52,-114.75 32.76,-114.65 32.57,-117.13 32.5,-119.0
34.0,-125.5
"""
_ALASKA_DEG = """
72.0,-168.9 72.0,-141.02 60.28,-141.02 60.2,-139.3 58.85,-137.5 59.7,-135.5 58.4,-133.5 56.6,-132.0 56.0,-130.15
55.0,-130.15 54.7,-130.7 54.7,-134.0 51.0,-170.0 51.0,-180.0 55.0,-180.0 63.5,-172.5 65.5,-168.9
"""
# South, north, west and east: Alaska's far islands, Hawaii, the Caribbean, the Marianas and Samoa.
ISLANDS_DEG = ((51, 54, 172, 180), (18, 23, -161, -154), (17, 19, -68, -64), (13, 21, 144, 147), (-15, -14, -171, -169))


@functools.cache
def united_states() -> shapely.Geometry:
    """The outline, with longitude as x and latitude as y."""
    mainlands = [
        shapely.Polygon([tuple(map(float, corner.split(",")))[::-1] for corner in outline.split()])
        for outline in (_LOWER_48_DEG, _ALASKA_DEG)
    ]
    islands = [shapely.box(west, south, east, north) for south, north, west, east in ISLANDS_DEG]
    outline = shapely.MultiPolygon([*mainlands, *islands])
    shapely.prepare(outline)
    return outline
