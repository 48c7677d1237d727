"""The plots that a report writes as SVG itself."""

from xml.etree import ElementTree

import numpy as np

from hfterrain.report.plots.figures import plain, style_axes
from hfterrain.report.plots.sketch import Sketch


def test_a_point_lies_at_its_ticks_and_a_name_stays_text():
    name, sketch = "<b>$5 & \x07up</b>", Sketch(5, 4)
    axes = sketch.add_axes((0.1, 0.1, 0.8, 0.8))
    axes.plot(np.array([10, 30]), np.array([-5, 15]), color="#123456", linewidth=1, label=plain(name))
    axes.set(xlim=(0, 35), ylim=(-15, 20))
    style_axes(axes, "x", "y", name)
    axes.legend(ncols=2)
    picture = ElementTree.fromstring(sketch.svg())
    texts = [(each.text, each.attrib) for each in picture.iterfind(".//{*}text")]
    across = {words: at["x"] for words, at in texts if at["text-anchor"] == "middle"}
    down = {words: at["y"] for words, at in texts if at["text-anchor"] == "end"}
    line = picture.find(".//{*}path[@stroke='#123456']").get("d")
    assert line.split() == [f"M{across['10']}", down["−5"], across["30"], down["15"]]
    assert [words for words, _ in texts].count("<b>$5 &  up</b>") == 2
