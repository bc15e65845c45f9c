from dataclasses import replace

import pytest

from uav_mission_planner.coverage.report import coverage_faults
from uav_mission_planner.model.spraying import Spraying


@pytest.fixture
def sound(farm):
    """Five lanes of 100 m, which overhang each long side by 2 m."""
    return farm.spray(farm.copter(), farm.field(farm.box(0, 0, 100, 46), rate=20, product="a", direction=0)).plan


def with_mission(result, **keys):
    return replace(result, mission=replace(result.mission, **keys))


def with_sprayer(result, index, spraying):
    segments = list(result.routes[0].segments)
    segments[index] = segments[index]._replace(spraying=spraying)
    return replace(result, routes=(replace(result.routes[0], segments=tuple(segments)),))


def test_the_report_can_be_checked_by_hand(sound):
    expected = {"hectares": 0.46, "covered": 1, "outside_m2": 400, "double_dose_m2": 0, "litres": 10, "lanes": 5}
    assert sound.reports["coverage"] == {"f1": expected}
    assert coverage_faults(sound) == []


def test_a_dry_lane_and_a_wet_transit_are_faults(sound):
    assert "covered" in coverage_faults(with_sprayer(sound, 1, False))[0]
    assert "sprays in transit" in coverage_faults(with_sprayer(sound, 0, True))[0]


def test_each_broken_limit_is_a_fault(farm, sound):
    vehicle, parcel = sound.mission.vehicles[0], sound.mission.fields[0]
    broken = {
        "10.00 litres from a tank of 9.00": with_mission(sound, vehicles=(replace(vehicle, tank=9),)),
        "with 'b', not 'a'": with_mission(sound, vehicles=(replace(vehicle, product="b"),)),
        "outside its windows": with_mission(sound, fields=(replace(parcel, windows=((0, 50),)),)),
        "past its edge": with_mission(sound, spraying=Spraying(keep_inside=True)),
        "over a hole": with_mission(sound, fields=(farm.field(farm.box(0, 0, 100, 46), farm.box(40, 10, 50, 30)),)),
    }
    for cause, result in broken.items():
        (fault,) = coverage_faults(result)
        assert cause in fault
