"""An itinerary as the mission items that its autopilot takes."""

import math
from typing import NamedTuple

import numpy as np

from uav_mission_planner.autopilot.circuits import ground_level
from uav_mission_planner.autopilot.items import Airframe, Command, Frame, Item
from uav_mission_planner.autopilot.itinerary import Itinerary, orbit_point
from uav_mission_planner.flight.waypoints import Waypoint
from uav_mission_planner.model.geodesy import Origin
from uav_mission_planner.model.vehicle import Vehicle

AIRSPEED, GROUND_SPEED = 0.0, 1.0
SAME_THROTTLE = -1.0
ANY_YAW = math.nan
SPEED_TOLERANCE = 0.03
SHORTEST_PACED_LEG = 10.0  # m; a multicopter does not settle on a speed in less


class Encoded(NamedTuple):
    items: list[Item]
    after: list[int]  # for each point, the item that becomes current once it is done


def sprayer_item(airframe: Airframe, on: bool) -> Item:
    """PX4 knows no sprayer, so the pump goes on its first peripheral actuator. ArduPilot refuses that command."""
    if airframe.autopilot == "px4":
        return Item(Command.DO_SET_ACTUATOR, (1.0 if on else -1.0, math.nan, math.nan, math.nan))
    return Item(Command.DO_SPRAYER, (float(on), 0.0, 0.0, 0.0))


def home_item(origin: Origin, vehicle: Vehicle, place: Waypoint) -> Item:
    lat, lon = origin.to_geodetic(place.x, place.y)
    return Item(Command.WAYPOINT, frame=Frame.ABOVE_SEA, lat=lat, lon=lon, alt=origin.alt + ground_level(vehicle))


def encode(itinerary: Itinerary, vehicle: Vehicle, origin: Origin, padding: int = 0) -> Encoded:
    """The items as they go on the wire, with ArduPilot's home row. `padding` repeats the speed, to no effect."""
    airframe, points, ground = itinerary.airframe, itinerary.points, ground_level(vehicle)
    lats, lons = origin.to_geodetic(*np.array([(point.x, point.y) for point in points]).T)
    places = [
        Item(Command.WAYPOINT, (0.0, 0.0, 0.0, ANY_YAW), Frame.ABOVE_HOME, lat, lon, point.z - ground)
        for point, lat, lon in zip(points, lats.tolist(), lons.tolist(), strict=True)
    ]
    items = [home_item(origin, vehicle, points[0])] * airframe.first_item
    after = [len(items)]
    if itinerary.takes_off:
        items.append(places[1]._replace(command=Command.TAKEOFF))
    speed = (points[0].speed if airframe.multicopter else 0.0) or vehicle.airspeed
    items += [_speed_item(airframe, speed)] * (1 + padding)
    if vehicle.swath is not None and not itinerary.keeps_sprayer:
        items.append(sprayer_item(airframe, itinerary.sprayer[0]))

    for index, point in enumerate(points[1:-1], start=1):
        if index == itinerary.touchdown - 1 and not airframe.multicopter:
            items.append(Item(Command.DO_LAND_START))
        hover = point.hold if airframe.multicopter else 0.0
        items.append(places[index]._replace(params=(hover, airframe.switch_distance, 0.0, ANY_YAW)))
        if point.orbit and not airframe.multicopter:
            items.append(_loiter_item(point, vehicle, origin))
        after.append(len(items))
        if itinerary.sprayer[index] != itinerary.sprayer[index - 1]:
            items.append(sprayer_item(airframe, itinerary.sprayer[index]))
        # A multicopter holds its speed over the ground, where the plan holds its airspeed.
        long_leg = math.dist(point.position[:2], points[index + 1].position[:2]) > SHORTEST_PACED_LEG
        if airframe.multicopter and long_leg and abs(point.speed - speed) > SPEED_TOLERANCE * speed:
            speed = point.speed
            items.append(_speed_item(airframe, speed))
    items.append(places[-1]._replace(command=Command.LAND))
    return Encoded(items, [*after, len(items)])


def _speed_item(airframe: Airframe, speed: float) -> Item:
    return Item(
        Command.DO_CHANGE_SPEED, (GROUND_SPEED if airframe.multicopter else AIRSPEED, speed, SAME_THROTTLE, 0.0)
    )


def _loiter_item(hold: Waypoint, vehicle: Vehicle, origin: Origin) -> Item:
    """The timer runs out half a circle early, because the aircraft then flies on to where it may leave."""
    seconds = hold.hold - min(hold.hold, math.tau * abs(hold.orbit) / vehicle.airspeed) / 2
    centre = orbit_point(hold, 0.0, radii=0.0)
    lat, lon = origin.to_geodetic(centre.x, centre.y)
    leaves_on_course = leaves_by_tangent = 1.0
    params = (seconds, leaves_on_course, -hold.orbit, leaves_by_tangent)
    return Item(Command.LOITER_TIME, params, Frame.ABOVE_HOME, lat, lon, hold.z - ground_level(vehicle))
