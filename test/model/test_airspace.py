import math

import pytest

from uav_mission_planner.errors import InputError
from uav_mission_planner.model.airspace import MAX_ZONES, Airspace, Rescue, Zone
from uav_mission_planner.model.threats import Tower, Upland, Weather, wind_grade
from uav_mission_planner.model.weights import Weights

SQUARE = ((0, 0), (10, 0), (10, 10), (0, 10))
EVEN = [[1, 1], [1, 1]]


def rounded(weights):
    return [round(getattr(weights, key), 4) for key in ("distance", "fuel", "weather", "tower", "upland")]


def test_ahp_gives_the_papers_mission_point_weights():
    weights = Weights.from_ahp([[1, 7], [1 / 7, 1]], [[1, 9], [1 / 9, 1]], [[1, 9, 9], [1 / 9, 1, 1], [1 / 9, 1, 1]])
    assert rounded(weights) == [0.0125, 0.1125, 0.7159, 0.0795, 0.0795]


def test_ahp_gives_the_papers_recovery_weights_with_distance_and_fuel_as_its_matrix_has_them():
    threats = [[1, 8, 8], [1 / 8, 1, 2], [1 / 8, 1 / 2, 1]]
    weights = Weights.from_ahp([[1, 3], [1 / 3, 1]], [[1, 6], [1 / 6, 1]], threats)
    assert rounded(weights) == [0.0357, 0.2143, 0.5968, 0.094, 0.0592]


@pytest.mark.parametrize(
    ("threats", "message"),
    [
        ([[1, 5, 1 / 5], [1 / 5, 1, 5], [5, 1 / 5, 1]], "'threats' contradicts itself: its consistency ratio is 2.76"),
        ([[1, 3, 1], [3, 1, 1], [1, 1, 1]], "row 1, column 2 must be the reciprocal of row 2, column 1"),
        ([[2, 1, 1], [1, 1, 1], [1, 1, 1]], "row 1, column 1 must be 1"),
        ([[1, 1, 1], [math.nan, 1, 1], [1, 1, 1]], "row 2, column 1 must be a number"),
        (EVEN, "3 rows of 3"),
    ],
)
def test_a_bad_comparison_matrix_is_named(threats, message):
    with pytest.raises(InputError, match=message):
        Weights.from_ahp(EVEN, EVEN, threats)


def test_wind_grades_change_just_above_the_papers_limits():
    assert [wind_grade(speed) for speed in (0, 0.2, 0.3, 7.9, 8, 13.8, 24.4, 24.5)] == [1, 1, 2, 2, 3, 3, 4, 5]


def test_a_boundary_is_the_same_whichever_way_it_is_written():
    zone = Zone("a", [(0, 10), (10, 10), (10, 10), (10, 0), (0, 0), (0, 10)])
    assert zone == Zone("a", SQUARE)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Zone("a", ((0, 0), (9, 9), (9, 0), (0, 9))), "zone 'a': boundary crosses itself"),
        (lambda: Zone("a", ((0, 0), (1, 1), (2, 2))), "no area"),
        (lambda: Zone("a"), "at least 3"),
        (lambda: Zone("a", ((0, 0), (1, 0), (math.nan, 1))), "finite"),
        (lambda: Zone("a", SQUARE, center=(0, 0), radius=5), "either a boundary"),
        (lambda: Zone("a", center=(0, 0)), "either a boundary"),
        (lambda: Zone("a", center=(0, 0), radius=0), "radius must be above 0"),
        (lambda: Zone("a", SQUARE, floor=50, ceiling=40), "must be above the floor"),
        (lambda: Zone("a", SQUARE, margin=-1), "margin must be at least 0"),
        (lambda: Airspace((Zone("a", SQUARE),), Zone("a", SQUARE)), "used 2 times"),
        (lambda: Airspace((Zone("a", SQUARE),) * (MAX_ZONES + 1)), "more than the limit"),
        (lambda: Airspace(separation=0), "separation must be above 0"),
        (lambda: Weather("w", 0, 0, 10, wind_grade=6), "at most 5"),
        (lambda: Tower("t", 0, 0, (1, 2), shares=(0.5, 0.6)), "add up to 1"),
        (lambda: Upland("u", 0, 0, 10, peak=5, base=5), "above the base"),
        (lambda: Weights(fuel=0), "distance or fuel"),
        (lambda: Rescue(success=0), "success must be above 0"),
    ],
)
def test_bad_values_are_refused_with_the_cause(build, message):
    with pytest.raises(InputError, match=message):
        build()


def test_delivery_and_imaging_raise_the_chance_and_relays_lower_the_threat():
    rules = Rescue(success=0.5, imaging_gain=0.2, relay_relief=0.3)
    assert [rules.chance(*crew) for crew in ((0, 3), (1, 0), (2, 0), (2, 1))] == pytest.approx([0, 0.5, 0.75, 0.84])
    assert rules.threat_share(2) == pytest.approx(0.49)
