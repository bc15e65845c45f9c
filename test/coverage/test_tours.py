import itertools
import math

import numpy as np
import pytest

from uav_mission_planner.coverage import tours
from uav_mission_planner.coverage.crews import Fleet
from uav_mission_planner.coverage.lanes import flipped
from uav_mission_planner.coverage.tours import ANYWHERE, order_lanes
from uav_mission_planner.flight.legs import leg_time
from uav_mission_planner.flight.segments import raw_pose
from uav_mission_planner.model.geometry import Pose, Wind
from uav_mission_planner.model.stop import Budget, Stop


@pytest.fixture
def sprayer(farm):
    mission = farm.mission(farm.wing(), farm.field(farm.L), wind=Wind(5, -3))
    return Fleet(mission).crews(mission.fields[0])[0].lead


def unhurried():
    return Budget(Stop(iterations=1))


def unordered(lanes):
    return sorted(tuple(sorted((tuple(lane[:2]), tuple(lane[2:])))) for lane in lanes.tolist())


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("count", [1, 2, 4])
def test_a_few_lanes_in_wind_get_the_best_of_all_orders(sprayer, seed, count):
    lanes, base = np.random.default_rng(seed).uniform(0, 300, (count, 4)), Pose(0, 0, course=1.0)

    def time_of(order):
        way, home = sprayer.way(np.array(order)), raw_pose(base)
        out, back = (
            leg_time(sprayer.craft, home, raw_pose(way.entry)),
            leg_time(sprayer.craft, raw_pose(way.exit), home),
        )
        return out + way.duration + back

    orders = (itertools.product(*order) for order in itertools.permutations(zip(lanes, flipped(lanes), strict=True)))
    tour = order_lanes(sprayer, lanes, (base, base), 3000, unhurried())
    assert tour.time == pytest.approx(time_of(tour.lanes))
    assert tour.time == pytest.approx(min(map(time_of, itertools.chain(*orders))))


def test_ordering_in_blocks_flies_every_lane_once_in_the_time_stated(sprayer, monkeypatch):
    monkeypatch.setattr(tours, "BLOCK_LANES", 25)
    lanes = np.array([(0, 12 * line, 300 + 40 * math.sin(line), 12 * line) for line in range(70)])
    tour = order_lanes(sprayer, lanes, ANYWHERE, 200, unhurried())
    assert unordered(tour.lanes) == unordered(lanes)
    assert tour.time == pytest.approx(sprayer.way(tour.lanes).duration)
