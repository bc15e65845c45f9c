"""Seeded scenes with keep-outs, and an obvious shortest path to hold the router against."""

import heapq
import itertools
import math

import numpy as np
import shapely

from uav_mission_planner.model.airspace import Airspace, Zone
from uav_mission_planner.model.geometry import Pose, Ring, Wind
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.target import Target
from uav_mission_planner.model.vehicle import Vehicle

SIDE = 3000.0
ALTITUDE = 60.0
CUP = ((-1, -1), (1, -1), (1, 1), (0.7, 1), (0.7, -0.7), (-0.7, -0.7), (-0.7, 1), (-1, 1))
WALL = ((-1.5, -0.03), (1.5, -0.03), (1.5, 0.03), (-1.5, 0.03))
BOX = ((-1, -0.6), (1, -0.6), (1, 0.6), (-1, 0.6))


def random_ring(rng: np.random.Generator) -> Ring:
    """A cup, a wall, a box or a star, of any size and bearing."""
    count = int(rng.integers(4, 12))
    star = rng.uniform(0.3, 1, count) * np.exp(1j * math.tau * (np.arange(count) + rng.uniform(0, 0.8, count)) / count)
    shapes = [np.array(shape) @ (1, 1j) for shape in (CUP, WALL, BOX)] + [star, star]
    scale = rng.uniform(20, 260) * np.exp(1j * rng.uniform(0, math.tau))
    points = shapes[rng.integers(len(shapes))] * scale + complex(*rng.uniform(0, SIDE, 2))
    return tuple((point.real, point.imag) for point in points)


def random_zones(rng: np.random.Generator, count: int, rounded: bool = False) -> tuple[Zone, ...]:
    """They may overlap. With `rounded`, some are circles and some have a margin."""
    zones = []
    for index in range(count):
        margin = rng.choice([0.0, rng.uniform(1, 40)]) if rounded else 0.0
        if rounded and rng.random() < 0.4:
            centre = tuple(rng.uniform(0, SIDE, 2))
            zones.append(Zone(f"z{index}", center=centre, radius=rng.uniform(10, 250), margin=margin))
        else:
            zones.append(Zone(f"z{index}", random_ring(rng), margin=margin))
    return tuple(zones)


def solid(zones: tuple[Zone, ...]) -> shapely.Geometry:
    """The zones and their margins. Arcs are cut a little short, so paths round it are never too long."""
    return shapely.union_all([shapely.Polygon(zone.outline(96)).buffer(zone.margin, 12) for zone in zones])


def open_ground(zones: tuple[Zone, ...]) -> shapely.Polygon:
    """All that is neither in a zone nor enclosed by zones."""
    free = shapely.box(-SIDE, -SIDE, 2 * SIDE, 2 * SIDE) - solid(zones)
    return max(shapely.get_parts(free), key=lambda part: part.area)


def clear_point(rng: np.random.Generator, ground: shapely.Polygon, room: float) -> tuple[float, float]:
    while True:
        point = shapely.Point(rng.uniform(0, SIDE, 2))
        if ground.contains(point) and ground.boundary.distance(point) > room:
            return point.x, point.y


def random_scene(
    seed: int, targets: int = 20, vehicles: int = 3, zones: int = 20, radius: float | None = None
) -> Mission:
    """Targets lie anywhere, in zones too. The wind is up to 45% of the airspeed, under either turn model."""
    rng = np.random.default_rng(seed)
    keep_out = random_zones(rng, zones)
    radius = float(rng.choice([0, 15, 40, 60, 80])) if radius is None else radius
    start = Pose(*clear_point(rng, open_ground(keep_out), 4 * radius), ALTITUDE, rng.uniform(0, math.tau))
    return Mission(
        tuple(Vehicle(f"u{index}", 18.0, start, radius) for index in range(vehicles)),
        tuple(Target(f"t{index}", *rng.uniform(0, SIDE, 2).tolist()) for index in range(targets)),
        wind=Wind.blowing_from(rng.uniform(0, 360), rng.uniform(1, 8)),
        turn_model="air" if rng.random() < 0.6 else "ground",
        airspace=Airspace(keep_out),
    )


def must_be_served(mission: Mission) -> set[str]:
    """The targets that are more than four turn radii from all zones, and not enclosed."""
    ground, room = open_ground(mission.airspace.keep_out), 4 * mission.vehicles[0].turn_radius
    points = {target.id: shapely.Point(target.x, target.y) for target in mission.targets}
    return {name for name, at in points.items() if ground.contains(at) and ground.boundary.distance(at) > room}


def shortest_lengths(zones: tuple[Zone, ...], points: list[tuple[float, float]]) -> np.ndarray:
    """Between each pair of points, by Dijkstra's algorithm on the full visibility graph."""
    blocked = solid(zones)
    nodes = np.vstack([points, shapely.get_coordinates(blocked)])
    pairs = np.array(list(itertools.combinations(range(len(nodes)), 2)))
    interior = blocked.buffer(-1e-6, join_style="mitre")
    shapely.prepare(interior)
    neighbours: list[list[int]] = [[] for _ in nodes]
    for one, other in pairs[~shapely.intersects(interior, shapely.linestrings(nodes[pairs]))].tolist():
        neighbours[one].append(other)
        neighbours[other].append(one)
    lengths, places = np.full((len(points), len(nodes)), math.inf), nodes.tolist()
    for source, reached in enumerate(lengths):
        queue = [(0.0, source)]
        while queue:
            length, node = heapq.heappop(queue)
            if length < reached[node]:
                reached[node] = length
                for other in neighbours[node]:
                    heapq.heappush(queue, (length + math.dist(places[node], places[other]), other))
    return lengths[:, : len(points)]
