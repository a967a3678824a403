import math
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from invsolve.inputs.numbers import AmbiguousNumber, NumberError, parse_number, read_number
from invsolve.inputs.ranges import read_steps


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *(
            (text, 0.08)
            for text in ("8e-2", "8%", "8 %", "0,08", "2/25", ".08", "8×10^-2", "8E-02")
        ),
        *((text, 4500) for text in ("4 500", "4,500.00", "4.500,00", "4'500", "4_500", "$4,500")),
        ("050", 50),
        ("1.500", 1.5),
        ("0,125", 0.125),
        ("1,234,567", 1234567),
        ("12,34,567", 1234567),
        ("4\u202f500,5 €", 4500.5),
        ("\u22123.5", -3.5),
        ("(12.50)", -12.5),
        ("7%", 0.07),
        ("inf", math.inf),
    ],
)
def test_spellings(text, value):
    assert parse_number(text) == value


@pytest.mark.parametrize(
    "text",
    ["yes", ".nan", "nan", "", "0x10", "1:30", "1398..858", "0.5.1", "1 2", "--1", "1/0", "1e999"],
)
def test_what_is_no_number_is_refused(text):
    with pytest.raises(NumberError):
        parse_number(text)


@pytest.mark.parametrize("text", ["USD 72%", "-$8%", "$5%/2"])
def test_money_is_never_a_percentage(text):
    with pytest.raises(NumberError):
        parse_number(text)


def test_an_ambiguous_number_shows_both_readings():
    with pytest.raises(AmbiguousNumber, match=r"1500 or 1\.5"):
        parse_number("1,500")
    assert (parse_number("1,500", "."), parse_number("1,500", ",")) == (1500, 1.5)


@pytest.mark.parametrize(
    ("text", "unit", "digits"),
    [("5.40", 0.01, 3), ("346", 1, 3), (".027", 0.001, 2), ("1.5e-5", 1e-6, 2), ("8.0%", 0.001, 2)],
)
def test_printed_precision(text, unit, digits):
    number = read_number(text)
    assert (number.unit, number.digits) == (unit, digits)


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_what_python_prints_reads_back(value):
    assert parse_number(repr(value)) == value


@given(st.integers(-(10**13), 10**13), st.sampled_from([",.", ".,", " ,", "'."]))
def test_grouped_money_reads_back(cents, marks):
    amount = Decimal(cents) / 100
    assert parse_number(f"{amount:,.2f}".translate(str.maketrans(",.", marks))) == float(amount)


@settings(max_examples=400)
@given(st.text("0123456789.,-+eE%/() '_$€x^²⁻٣\u2212", max_size=12))
def test_any_text_is_a_finite_number_or_a_clear_error(text):
    try:
        assert math.isfinite(parse_number(text))
    except NumberError as error:
        assert str(error).endswith(".")


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("1,2,5", [1, 2, 5]),
        ("0,5;1,5", [0.5, 1.5]),
        ("0:0.3:0.1", [0, 0.1, 0.2, 0.3]),
        ("0:10%:5%", [0, 0.05, 0.1]),
        ("5:1:-2", [5, 3, 1]),
        ("1:2:0.4", [1, 1.4, 1.8]),
        ("1,inf", [1, math.inf]),
    ],
)
def test_lists_and_ranges(text, values):
    assert read_steps(text).values().tolist() == values


def test_a_step_that_no_decimal_holds_still_reaches_the_stop():
    assert read_steps("0:1:1/6").length == read_steps("0:1:1/12").length - 6 == 7


@pytest.mark.parametrize("text", ["", "1:5", "1:5:0", "5:1:1", "0:inf:1", "1,000,2,000", "0,05"])
def test_bad_lists_and_ranges(text):
    with pytest.raises(NumberError):
        read_steps(text)
