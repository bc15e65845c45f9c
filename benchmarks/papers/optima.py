"""Exact optima of small instances, to hold the methods against."""

import numpy as np

from uav_mission_planner.model.mission import Mission


def least_longest_route(mission: Mission) -> float:
    """For alike vehicles on straight legs in calm air: the best tour of every subset, then the best partition."""
    vehicle, count = mission.vehicles[0], len(mission.targets)
    places = np.array([(one.x, one.y, one.z) for one in (*mission.targets, vehicle.start)])
    times = np.linalg.norm(places[:, None] - places, axis=-1) / vehicle.airspeed
    times[:, :count] += [target.service_time for target in mission.targets]
    subsets = np.arange(1 << count)
    ending_at = np.full((1 << count, count), np.inf)
    ending_at[1 << np.arange(count), np.arange(count)] = times[count, :count]
    for _ in range(count - 1):
        for last in range(count):
            without = subsets[subsets >> last & 1 == 0][1:]
            ending_at[without | 1 << last, last] = (ending_at[without] + times[:count, last]).min(axis=1)
    tour = (ending_at + times[:count, count]).min(axis=1)
    tour[0] = 0.0

    one, other = np.zeros((2, 1), np.int32)  # every pair of disjoint subsets
    for bit in (1 << np.arange(count)).tolist():
        one, other = np.concatenate((one, one | bit, one)), np.concatenate((other, other, other | bit))
    longest = tour.copy()
    for _ in mission.vehicles[1:]:
        np.minimum.at(longest, one | other, np.maximum(longest[one], tour[other]))
    return float(longest[-1])
