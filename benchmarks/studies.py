"""Speed of the studies, and how their memory grows with the job.

python benchmarks/studies.py
"""

from timeit import repeat

from engines import peak_bytes

import hfterrain
from hfterrain import Resources, Station

STATION = Station("demo", range="4410m", step="30m", targets=["europe", "japan", "south-america", "oceania"])
SURVEY = STATION.replace(bands=["80m", "40m", "20m", "17m", "15m", "10m"], plans=[f"4el@{h}m" for h in range(10, 40)])
STACK = STATION.replace(bands=["20m", "15m", "10m"], antenna="4el", heights="10m:40m", stack=3)
SMALL = Station("demo", range="1km", bands=["20m"], targets=["japan"], plans=["4el@20m"])


def survey(station, workers=1):
    return lambda: hfterrain.survey(station, Resources(workers), for_voacap=False)


def search(grid):
    return lambda: hfterrain.optimize(SMALL.replace(within="1km", grid=grid, plans=()), Resources(1))


def main():
    one_s, two_s = (min(repeat(survey(SURVEY, workers), number=1, repeat=2)) for workers in (1, 2))
    print(f"72 azimuths, 6 bands, 30 heights: {two_s:.2f} s on two cores, {one_s / two_s:.2f} times as fast as on one")
    stack_s = min(repeat(lambda: hfterrain.optimize(STACK, Resources(2)), number=1, repeat=2))
    print(f"the best stack of three for 3 bands and 4 regions, with spreads: {stack_s:.2f} s")
    for what, usual, tenfold in (
        ("range", survey(SMALL), survey(SMALL.replace(range="10km"))),
        ("azimuths", survey(SMALL), survey(SMALL.replace(azimuths=720))),
        ("spots", search("56m"), search("17.7m")),
    ):
        usual()
        usual_mb, tenfold_mb = peak_bytes(usual) / 1e6, peak_bytes(tenfold) / 1e6
        print(f"ten times the {what}: {tenfold_mb / usual_mb:.1f} times the memory, {tenfold_mb:.0f} MB")


if __name__ == "__main__":
    main()
