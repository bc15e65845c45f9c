"""A sound plan is spoilt in one way at a time."""

from dataclasses import replace

import pytest

from uav_mission_planner import Mission, Pose, Stop, Target, Unassigned, Vehicle, VerificationError, Wind, faults, plan
from uav_mission_planner.verify import verify


@pytest.fixture(scope="module")
def sound():
    vehicle = Vehicle("w1", 15, Pose(0, 0, 50, 0), 40, endurance=250, turnaround=60)
    targets = [Target("east", 1000, 300, z=90, service_time=40), Target("west", -1000, 0)]
    return plan(Mission([vehicle], targets, wind=Wind(2, 1)), Stop(iterations=50), threads=1)


def with_vehicle(**changes):
    return lambda p: replace(p, mission=replace(p.mission, vehicles=[replace(p.mission.vehicles[0], **changes)]))


def with_target(**changes):
    return lambda p: replace(
        p, mission=replace(p.mission, targets=[replace(p.mission.targets[0], **changes), p.mission.targets[1]])
    )


def with_segment(**changes):
    def spoil(p):
        first, second, *rest = p.routes[0].segments
        return replace(
            p, routes=(replace(p.routes[0], segments=(first, second._replace(**changes), *rest)), p.routes[1])
        )

    return spoil


SPOILT = {
    "turns tighter": with_vehicle(turn_radius=41),
    "faster than its airspeed": with_vehicle(airspeed=14.9),
    "slower than its airspeed": with_vehicle(airspeed=15.1),
    "climbs or descends too fast": with_vehicle(climb_rate=0.1),
    "misses its start": with_vehicle(start=Pose(0, 0, 50, 0.1)),
    "misses its end": with_vehicle(end=Pose(1, 0, 50, 0)),
    "its endurance allows": with_vehicle(reserve=150),
    "outside the vehicle's window": with_vehicle(window=(0, 300)),
    "before the turnaround": with_vehicle(turnaround=61),
    "one sortie too many": with_vehicle(max_sorties=1),
    "unknown vehicle": with_vehicle(id="other"),
    "misses 'east'": with_target(z=91),
    "outside its window": with_target(window=(0, 10)),
    "cuts short": with_target(service_time=41),
    "not a task of the mission": with_target(id="renamed"),
    "jumps": with_segment(x=5000.0),
    "not finite": with_segment(duration=float("nan")),
    "at or above its airspeed": lambda p: replace(p, mission=replace(p.mission, wind=Wind(15, 0))),
    "served 0 times": lambda p: replace(p, routes=p.routes[:1]),
    "unassigned 1 times": lambda p: replace(p, unassigned=(Unassigned("east", "no reason"),)),
}


def test_a_sound_plan_has_no_faults(sound):
    assert len(sound.routes) == 2
    assert faults(sound) == []


@pytest.mark.parametrize("fault", SPOILT)
def test_a_spoilt_plan_is_withheld_with_its_fault(sound, fault):
    with pytest.raises(VerificationError, match=fault):
        verify(SPOILT[fault](sound))
