"""Flies mission items one after another, as an autopilot does."""

import cmath
import math
from collections.abc import Callable, Sequence

from uav_mission_planner.sim import items as kinds
from uav_mission_planner.sim.airframes import ALTITUDE_GAIN, BRAKING, TICK, Airframe, Plane, shorten, unit
from uav_mission_planner.sim.items import Autopilot, Item

PLANE_ACCEPTANCE = 10.0  # m short of a waypoint at which PX4 takes the next one
PLANE_ALTITUDE_ACCEPTANCE = 10.0
ARDUPLANE_TURN_TIME = 4.0  # s before a right-angled turn at which ArduPlane takes the next one
COPTER_ACCEPTANCE = 2.0
COPTER_ALTITUDE_ACCEPTANCE = 0.8
TURN_IN_SHARE = 0.8  # of a multicopter's acceptance radius
LOITER_RADIUS = 80.0
EXIT_ALIGNMENT = math.cos(math.radians(10))
TOUCHDOWN_HEIGHT = 0.2


class Navigator:
    def __init__(self, airframe: Airframe, autopilot: Autopilot, on_reached: Callable[[int, Item], None]) -> None:
        self.items: Sequence[Item] = ()
        self.seq = 0
        self.finished = False
        self.spraying = False  # nothing but a command changes it: not an upload, nor a failsafe
        self._airframe = airframe
        self._plane = isinstance(airframe, Plane)
        self._px4 = autopilot == "px4"
        self._on_reached = on_reached
        self._active: Item | None = None  # a copy, which ArduPilot flies to the end even if the list is replaced
        self._previous: Item | None = None
        self._began = (0j, 0.0)
        self._held: float | None = None  # seconds since arriving at the active item
        self._circled = 0.0

    def jump(self, seq: int) -> None:
        """Head straight for an item."""
        self.seq, self.finished = seq, False
        self._active = self._previous = None

    def fly(self) -> None:
        """Fly one tick, unless the mission ends first."""
        while not self.finished:
            if self._active is None:
                if self.seq >= len(self.items):
                    self.seq, self.finished = max(0, len(self.items) - 1), True
                    return
                self._active, self._held, self._circled = self.items[self.seq], None, 0.0
                self._began = (self._airframe.position, self._airframe.z)
            if self._guide(self._active):
                return
            if self._active.command in kinds.PLACES:
                self._previous = self._active
                self._on_reached(self.seq, self._active)
            self._active = None
            self.seq += 1

    def obey(self, command: int, params: Sequence[float]) -> None:
        """Carry out a command that takes no time."""
        if command == kinds.CHANGE_SPEED and params[1] > 0:
            self._airframe.speed = params[1]
        elif command in (kinds.SPRAYER, kinds.SET_ACTUATOR) and not math.isnan(params[0]):
            self.spraying = params[0] > 0
        elif command == kinds.SET_SERVO:
            self.spraying = params[1] > 1500

    def _guide(self, item: Item) -> bool:
        """Fly one tick for the item, or return false if it is complete."""
        if item.command == kinds.TAKEOFF:
            return self._take_off(item)
        if item.command == kinds.LAND:
            return self._land(item)
        if item.command == kinds.GATE:
            return self._pass_gate(item)
        if item.command == kinds.DELAY:
            return self._wait(self._began[0], self._began[1], item.params[0], LOITER_RADIUS)
        if item.command in kinds.LOITERS and self._plane:
            return self._orbit(item)
        if item.command in kinds.PLACES:
            return self._reach(item)
        self.obey(item.command, item.params)
        return False

    def _take_off(self, item: Item) -> bool:
        airframe = self._airframe
        if airframe.airborne and self._began[1] > airframe.ground:
            return self._px4 and self._reach(item)
        if airframe.z >= item.z - (0 if self._plane else COPTER_ALTITUDE_ACCEPTANCE):
            return not self._plane and self._px4 and self._reach(item)
        airframe.airborne = True
        if self._plane:
            airframe.follow(self._began[0], item.position if self._px4 else self._began[0], math.inf)
        else:
            airframe.loiter(self._began[0], item.z, 0.0)
        return True

    def _land(self, item: Item) -> bool:
        airframe = self._airframe
        if not airframe.airborne:
            return False
        if self._plane:
            self._follow_leg(item, 0.0)
        elif abs(item.position - airframe.position) > COPTER_ACCEPTANCE:
            airframe.follow(self._began[0], item.position, airframe.z, 0.0)
        else:
            airframe.loiter(item.position, airframe.ground - 1, 0.0)
        if airframe.z <= max(item.z if self._plane else -math.inf, airframe.ground) + TOUCHDOWN_HEIGHT:
            airframe.stop()
        return True

    def _reach(self, item: Item) -> bool:
        airframe = self._airframe
        airframe.airborne = True
        if self._held is None:
            acceptance = self._acceptance(item)
            near = abs(item.position - airframe.position) <= acceptance or (self._plane and self._passed(item))
            if not near:
                self._follow_leg(item, acceptance)
                return True
            tolerance = PLANE_ALTITUDE_ACCEPTANCE if self._plane else COPTER_ALTITUDE_ACCEPTANCE
            if abs(item.z - airframe.z) > tolerance and (self._px4 or not self._plane):
                airframe.loiter(item.position, item.z, LOITER_RADIUS)
                return True
        return self._wait(item.position, item.z, self._hold_time(item), LOITER_RADIUS)

    def _hold_time(self, item: Item) -> float:
        if item.command == kinds.LOITER_FOREVER:
            return math.inf
        return item.params[0] if item.command in (kinds.WAYPOINT, kinds.LOITER_TIME) and not self._plane else 0.0

    def _wait(self, centre: complex, z: float, seconds: float, radius: float) -> bool:
        self._held = 0.0 if self._held is None else self._held + TICK
        waiting = self._held < seconds
        if waiting and self._airframe.airborne:
            self._airframe.loiter(centre, z, radius)
        return waiting

    def _orbit(self, item: Item) -> bool:
        airframe = self._airframe
        radius = item.params[1 if item.command == kinds.LOITER_TO_ALT else 2]
        radius = radius if abs(radius) > 1 else math.copysign(LOITER_RADIUS, radius)
        on_circle = abs(item.position - airframe.position) <= abs(radius) + PLANE_ACCEPTANCE
        if self._held is not None or (on_circle and abs(item.z - airframe.z) <= PLANE_ALTITUDE_ACCEPTANCE):
            self._held = (self._held or 0.0) + TICK
            self._circled += abs(airframe.velocity) * TICK / (math.tau * abs(radius))
            done = {
                kinds.LOITER_TIME: self._held >= item.params[0],
                kinds.LOITER_TURNS: self._circled >= item.params[0],
                kinds.LOITER_TO_ALT: True,
            }
            if done.get(item.command) and self._may_leave(item, radius):
                # The next leg starts from the circle, and not from its centre.
                self._active = item._replace(position=airframe.position)
                return False
        airframe.loiter(item.position, item.z, radius)
        return True

    def _may_leave(self, item: Item, radius: float) -> bool:
        following = self._next_place()
        forced = item.params[0 if item.command == kinds.LOITER_TO_ALT else 1] > 0 or not self._px4
        if not forced or following is None or abs(following.position - item.position) <= 1.05 * abs(radius):
            return True
        ahead = unit(following.position - self._airframe.position)
        return (unit(self._airframe.velocity) * ahead.conjugate()).real > EXIT_ALIGNMENT

    def _pass_gate(self, gate: Item) -> bool:
        goal = self._next_place()
        if goal is None:
            return False
        if ((self._airframe.position - gate.position) * (goal.position - gate.position).conjugate()).real >= 0:
            return False
        self._follow_leg(goal, 0.0)
        return True

    def _follow_leg(self, item: Item, acceptance: float) -> None:
        airframe, previous = self._airframe, self._previous
        start, start_z = (previous.position, previous.z) if previous else self._began
        length = abs(item.position - start) - acceptance
        if previous is None and self._plane and self._px4:
            start = airframe.position
        left = ((item.position - airframe.position) * unit(item.position - start).conjugate()).real - acceptance
        left -= abs(airframe.velocity) / ALTITUDE_GAIN  # leads the altitude loop by its own lag
        z = item.z + (start_z - item.z) * min(1.0, max(0.0, left / length)) if length > 0 else item.z
        if self._plane:
            airframe.follow(start, item.position, z)
        else:  # it has slowed down by the time that it takes the next waypoint
            turn_in = item.position - shorten(item.position - start, TURN_IN_SHARE * acceptance)
            airframe.follow(start, turn_in, z, self._corner_speed(start, item))

    def _passed(self, item: Item) -> bool:
        if self._previous is None and self._px4:
            return False
        start = self._previous.position if self._previous else self._began[0]
        return ((self._airframe.position - item.position) * (item.position - start).conjugate()).real >= 0

    def _acceptance(self, item: Item) -> float:
        asked = item.params[1] if item.command == kinds.WAYPOINT else 0.0
        if not self._plane:
            return asked if self._px4 and asked > 0 else COPTER_ACCEPTANCE
        if self._px4:
            return PLANE_ACCEPTANCE
        if asked >= 1:
            return float(min(int(asked), 255))
        turn = self._turn_at(self._previous.position if self._previous else self._began[0], item)
        return ARDUPLANE_TURN_TIME * abs(self._airframe.velocity) * min(1.0, turn / (math.pi / 2))

    def _corner_speed(self, start: complex, item: Item) -> float:
        """The speed at which a multicopter can round the waypoint, and still stop at the next."""
        following = self._next_place()
        if following is None or following.command == kinds.LAND or self._hold_time(item) > 0:
            return 0.0
        if abs(item.z - self._airframe.z) > self._airframe.climb_limit:
            return 0.0
        rounding = self._acceptance(item) / max(math.tan(self._turn_at(start, item) / 2), 1e-6)
        return math.sqrt(BRAKING * min(rounding, 2 * abs(following.position - item.position)))

    def _turn_at(self, start: complex, item: Item) -> float:
        following = self._next_place()
        if following is None:
            return math.pi
        return abs(cmath.phase((following.position - item.position) * (item.position - start).conjugate()))

    def _next_place(self) -> Item | None:
        for seq in range(self.seq + 1, len(self.items)):
            if self.items[seq].command in kinds.PLACES:
                return self.items[seq]
        return None
