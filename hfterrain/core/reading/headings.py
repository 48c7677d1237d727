"""The words that people and programs put over columns of places and heights, in several languages."""

import re
from collections.abc import Sequence

from hfterrain.core.reading.tables import Line, Table
from hfterrain.core.units import unit_named

HEIGHT = (
    r"heights?|hgt|ht|ele|elev\w*|alt|altit\w*|altura|a?[ms]sl|asl|\w*h(?:ö|oe|o)he|hauteur|hoogte|cota|quota"
    r"|высота|висота|отметка|wysoko[sś][cć]|v[yý][sš]ka|korkeus|h[öø][jy]de?|標高|高度|海拔|高程"
)
GROUND = r"ground|terrain|dem|dtm|dgm|bare|gel(?:ä|ae)nde\w*|boden\w*|terreno|sol|земл\w+|рельеф\w*"
LATITUDE = r"lat|latitud[eo]?|latitudine|breite|breitengrad|широта|緯度|纬度"
LONGITUDE = r"lon|long|lng|longitud[eo]?|longitudine|länge|l(?:ä|ae)ngengrad|долгота|経度|经度"
EASTING = r"east|easting|rechts|rechtswert|ost|ostwert|este"
NORTHING = r"north|northing|hoch|hochwert|nord|nordwert|norte"

_OTHER_UNITS = (
    dict.fromkeys(("metros", "metri", "mètres", "metern", "mtr", "mtrs", "masl", "metric"), "m")
    | dict.fromkeys(("м", "метры", "метров", "метрах", "米", "メートル"), "m")
    | dict.fromkeys(("км", "公里", "千米"), "km")
    | dict.fromkeys(("фут", "футы", "футах", "pieds", "fuß", "fuss", "ftus"), "ft")
)
_FIGURE = re.compile(r"(?<![\w(])\d")  # it makes a title of a line, as NAVD88 in a column's name does not


def words_of(text: str) -> list[str]:
    """Cut text into lower-case words. `DistanceM`, `distance_m` and `Distance (m)` are all the same two."""
    if re.search("[À-ÿ]{5}", text):  # Russian from Windows, which was decoded as Western text
        text = text.encode("cp1252", errors="replace").decode("cp1251", errors="replace")
    return re.findall(r"[^\W\d_]+|\d[\d.,]*", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).lower())


def has_word(words: Sequence[str], pattern: str) -> bool:
    """Whether the regular expression matches the whole of any of the words."""
    return any(re.fullmatch(pattern, word) for word in words)


def unit_of(word: str) -> str | None:
    """The unit of length that a word in a heading stands for, if any. `in` and `foot` are taken as plain words."""
    return None if word in ("in", "foot") else unit_named(word) or _OTHER_UNITS.get(word)


def first_unit(words: Sequence[str]) -> str | None:
    """The first unit of length among the words, if any."""
    return next(filter(None, map(unit_of, words)), None)


def header_names(table: Table, line: Line) -> list[str]:
    """Cut a line of text into a name for each of the table's columns. The list is empty if it cannot be done."""
    if _FIGURE.search(line.text):
        return []
    text = line.text.lstrip("#%!/* ").strip()
    spaced = re.findall(r"\S+(?: +(?:[(\[][^)\]]*[)\]]|(?:in +)?(?:k?m|ft|feet|met(?:er|re)s)\b))?", text)
    cuts = [re.split(r"\s*[,;\t]\s*|\s{2,}", text), spaced]
    if table.separator.strip(" "):
        cuts.insert(0, table.split(line))
    needed = table.number_columns[-1] + 1
    for names in cuts:
        named = len(names) - next((place for place, name in enumerate(reversed(names)) if name), len(names))
        if named == needed - 1 >= 2 and table.counts_rows(0):  # R gives its row numbers no name
            return ["", *names]
        if named == needed or (named > needed and names is not spaced):
            return names
    return []
