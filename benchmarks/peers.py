"""Other solvers, on the same missions. Each returns an order of targets for each vehicle, which we then measure.

They are optional: `pip install -r benchmarks/requirements.txt`. LKH-3's licence is non-commercial.
"""

import math

import numpy as np

from uav_mission_planner import Mission, Stop, plan

Orders = list[list[int]]  # indices into the mission's targets

GRID = 10**5  # integer units across an instance, since the peers round lengths
TIME_UNITS = 10**4  # PyVRP's units in a second


def _grid_points(mission: Mission) -> np.ndarray:
    points = np.array([(place.x, place.y) for place in (mission.vehicles[0].start, *mission.targets)])
    return (points - points.min(axis=0)) * GRID / np.ptp(points, axis=0).max()


def _distances(points: np.ndarray) -> np.ndarray:
    return np.linalg.norm(points[:, None] - points, axis=-1)


def lkh(mission: Mission, seconds: float, seed: int) -> Orders:
    """LKH-3's min-max tours. Its time limit leaves out its preprocessing."""
    from elkai import _elkai

    points = _grid_points(mission)
    parameters = (
        f"SPECIAL\nPROBLEM_FILE = :stdin:\nSALESMEN = {len(mission.vehicles)}\nMTSP_OBJECTIVE = MINMAX\n"
        f"TIME_LIMIT = {seconds}\nRUNS = 1\nMAX_TRIALS = 100000000\nSEED = {seed + 1}\n"
        "TRACE_LEVEL = 0\nPRECISION = 10\n"
    )
    nodes = "".join(f"{number} {x:.2f} {y:.2f}\n" for number, (x, y) in enumerate(points, 1))
    header = f"TYPE : TSP\nDIMENSION : {len(points)}\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n"
    tour = _elkai.solve_problem(parameters, header + nodes)
    orders: Orders = []
    for node in np.roll(tour, -tour.index(1)).tolist():
        if 1 < node <= len(points):
            orders[-1].append(node - 2)
        else:  # the depot, or one of its copies
            orders.append([])
    return orders


def or_tools(mission: Mission, seconds: float, seed: int) -> Orders:
    """Guided local search on a span cost, with a cap on the routes. It has no seed: we shuffle."""
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    shuffle = np.append(0, 1 + np.random.default_rng(seed).permutation(len(mission.targets)))
    lengths, count = _distances(_grid_points(mission)[shuffle]).round().astype(int), len(mission.vehicles)
    manager = pywrapcp.RoutingIndexManager(len(lengths), count, 0)
    model = pywrapcp.RoutingModel(manager)
    arcs = model.RegisterTransitMatrix(lengths.tolist())
    model.SetArcCostEvaluatorOfAllVehicles(arcs)
    model.AddDimension(arcs, 0, _route_cap(mission), True, "length")
    model.GetDimensionOrDie("length").SetGlobalSpanCostCoefficient(100)
    settings = pywrapcp.DefaultRoutingSearchParameters()
    settings.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PATH_CHEAPEST_ARC
    settings.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    settings.time_limit.FromMilliseconds(round(seconds * 1000))
    solution, orders = model.SolveWithParameters(settings), []
    for vehicle in range(count if solution else 0):
        index, order = solution.Value(model.NextVar(model.Start(vehicle))), []
        while not model.IsEnd(index):
            order.append(int(shuffle[manager.IndexToNode(index)]) - 1)
            index = solution.Value(model.NextVar(index))
        orders.append(order)
    return orders


def _route_cap(mission: Mission) -> int:
    """A hint from our own quick plan. A tighter cap leaves OR-Tools with no first solution, a looser one far worse."""
    extent = np.ptp([(place.x, place.y) for place in (mission.vehicles[0].start, *mission.targets)], axis=0).max()
    return int(1.4 * plan(mission, Stop(iterations=2000), threads=1).makespan * GRID / extent)


def pyvrp(mission: Mission, seconds: float, seed: int) -> Orders:
    """Prize-collecting routes, with prizes far above any distance. Times are rounded up, so routes stay feasible."""
    from pyvrp import Model
    from pyvrp.stop import MaxRuntime

    vehicle, model = mission.vehicles[0], Model()
    places = (vehicle.start, vehicle.end_pose, *mission.targets)
    locations = [model.add_location(place.x, place.y) for place in places]
    limit = math.floor(min(vehicle.endurance, vehicle.window[1]) * TIME_UNITS)
    depots = [model.add_depot(location) for location in locations[:2]]
    model.add_vehicle_type(len(mission.vehicles), start_depot=depots[0], end_depot=depots[1], tw_late=limit)
    times = np.ceil(_distances(np.array([(place.x, place.y) for place in places])) * TIME_UNITS).astype(int)
    per_value = 5 * times.mean() / np.mean([target.value for target in mission.targets])
    for target, location in zip(mission.targets, locations[2:], strict=True):
        opens, closes = (round(min(time * TIME_UNITS, limit)) for time in target.window)
        service, prize = round(target.service_time * TIME_UNITS), round(target.value * per_value)
        model.add_client(
            location, service_duration=service, tw_early=opens, tw_late=closes, prize=prize, required=False
        )
    for start, row in zip(locations, times.tolist(), strict=True):
        for goal, time in zip(locations, row, strict=True):
            model.add_edge(start, goal, time, time)
    result = model.solve(MaxRuntime(seconds), seed, collect_stats=False, display=False)
    routes = result.best.routes() if result.is_feasible() else []
    return [[activity.idx for activity in route if activity.is_client()] for route in routes]
