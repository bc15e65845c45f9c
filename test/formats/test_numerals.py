import pytest

from uav_mission_planner.errors import InputError
from uav_mission_planner.formats.numerals import parse_degrees, parse_number


@pytest.mark.parametrize(
    ("text", "mark", "number"),
    [
        (" +1.5e3 ", None, 1500),
        ("\u22122,5", None, -2.5),
        ("0,125", None, 0.125),
        ("1.500", None, 1.5),
        ("1.500", ",", 1500),
        ("1,500", ",", 1.5),
        ("1,500", ".", 1500),
        ("1,234.5", None, 1234.5),
        ("1.234,5", None, 1234.5),
        ("1\u00a0234,5", None, 1234.5),
        ("1'234.5", None, 1234.5),
        ("1,234,567", None, 1234567),
    ],
)
def test_numbers(text, mark, number):
    assert parse_number(text, mark) == number


@pytest.mark.parametrize("value", ["1,500", "1,2,3", "12 34", "nan", "5 m", "", "1_0", True, None, [1], 10**400])
def test_what_is_not_plainly_a_number_is_refused(value):
    with pytest.raises(InputError):
        parse_number(value)


@pytest.mark.parametrize(
    "text",
    [
        "-47.505",
        "-47,505",
        "47.505S",
        "S 47.505°",
        "47°30'18\"S",
        "47° 30\u2032 18,0\u2033 s",
        "-47 30 18",
        "47:30:18 S",
        "47d30m18s S",
        "S47 30.3",
    ],
)
def test_degrees(text):
    assert parse_degrees(text, "NS") == pytest.approx(-47.505)


def test_a_small_s_after_minutes_is_seconds():
    assert parse_degrees("47d30m18s", "NS") == pytest.approx(47.505)


def test_the_sign_holds_for_less_than_a_degree():
    assert parse_degrees("-0°30'", "EW") == -0.5


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("8°30'E", "swapped"),
        ("-47 30 S", "both"),
        ("47 75", "minutes"),
        ("47.5 30", "minutes"),
    ],
)
def test_doubtful_degrees_are_refused(text, message):
    with pytest.raises(InputError, match=message):
        parse_degrees(text, "NS")
