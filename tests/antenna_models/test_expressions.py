import math
import random

import pytest

from hfterrain.antennas.files.nec.expressions import evaluate
from hfterrain.core.errors import InputError


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1+2*3-4/8", 6.5),
        ("-2^2", -4),
        ("2^-1", 0.5),
        ("(1+2)*-(3)", -9),
        ("+00.25", 0.25),
        ("5.e-3", 0.005),
        ("1.5D+02", 150),
        ("LEN*cos(60)", 5),
        ("sqr(len^2-36)", 8),
        ("atn(1)", 45),
        ("log(exp(2))+log10(100)", 4),
        ("int(2.7)+fix(-2.7)+sgn(-3)+abs(-4)", 3),
        ("mod(7,4)+7 mod 5", 5),
        ("2*pi", 2 * math.pi),
        ("50ft", 15.24),
        ("-95 in", -2.413),
        (".5mm", 0.0005),
        ("1/2in", 0.0127),
        ("3ft/1in", 36),
        ("(len+2)ft", 3.6576),
        ("56ft/in", 672),
        ("3.3uH", 3.3e-6),
        ("3.3µH", 3.3e-6),
        ("17.41pF", 17.41e-12),
        ("mm", 0.001),
    ],
)
def test_arithmetic(text, value):
    assert evaluate(text, {"len": 10}) == pytest.approx(value, rel=1e-12, abs=0)


@pytest.mark.parametrize(("gauge", "diameter_in"), [("#12", 0.0808), ("#36", 0.005), ("#0", 0.3249), ("#0000", 0.46)])
def test_gauges_are_radii_from_the_wire_table(gauge, diameter_in):
    assert 2 * evaluate(f"{gauge}/in", {}) == pytest.approx(diameter_in, abs=5e-5)


def test_a_symbol_takes_the_place_of_a_unit_but_not_of_its_suffix():
    assert evaluate("m", {"m": 7}) == 7
    assert evaluate("2m", {"m": 7}) == 2


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("9^9^9^9", "too large"),
        ("1e999", "too large"),
        ("1e308*10", "too large"),
        ("exp(1000)", "too large"),
        ("1/(2-2)", "divides by zero"),
        ("sqr(-1)", "has no value"),
        ("(-8)^0.5", "has no value"),
        ("sin(1,2)", "has no value"),
        ("hgh", "known symbol"),
        ("nan", "known symbol"),
        ("open(1)", "not a function"),
        ("2**3", "not a number"),
        ("(1+2", "not a number"),
        ("1 2", "not a number"),
        ('0.5"', "not a number"),
        ("(" * 200 + "1" + ")" * 200, "brackets over"),
        ("1+" * 600 + "1", "characters long"),
    ],
)
def test_what_has_no_value_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        evaluate(text, {})


def test_any_text_gives_a_finite_number_or_a_refusal():
    rng = random.Random(1)
    pieces = [*"0123456789.+-*/^(),e# ", "sqr(", "log(", "int(", "max(", "mod", "ft", "x", "1e300"]
    values = []
    for _ in range(5000):
        try:
            values.append(evaluate("".join(rng.choices(pieces, k=rng.randint(0, 8))), {"x": -2.5}))
        except InputError:
            continue
    assert len(values) > 300
    assert all(map(math.isfinite, values))
