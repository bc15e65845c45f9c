"""A flight controller with its airframe and battery: modes, arming and failsafes."""

import cmath
from collections.abc import Callable, Sequence

from uav_mission_planner.model.geometry import Pose
from uav_mission_planner.model.vehicle import Vehicle
from uav_mission_planner.sim.airframes import TICK, Copter, Plane
from uav_mission_planner.sim.items import LAND, PLACES, RETURN, TAKEOFF, WAYPOINT, Autopilot, Fence, Item, px4_objection
from uav_mission_planner.sim.modes import Mode
from uav_mission_planner.sim.navigator import LOITER_RADIUS, Navigator

DISARM_DELAY = 2.0
RETURN_GLIDE = 0.15
RETURN_SPARE_TIME = 60.0  # s of battery, past the flight home, at which an aircraft with no mission turns for home


class Controller:
    def __init__(
        self,
        vehicle: Vehicle,
        autopilot: Autopilot,
        on_reached: Callable[[int, Item], None],
        say: Callable[[str], None],
    ) -> None:
        self.home = vehicle.runway or Pose(vehicle.start.x, vehicle.start.y, 0.0, vehicle.start.course)
        self.airframe = Copter(vehicle, self.home) if vehicle.hovers else Plane(vehicle, self.home)
        self.navigator = Navigator(self.airframe, autopilot, on_reached)
        self.mode = Mode.HOLD
        self.armed = False
        self.crashed = False
        self.objection: str | None = "the mission is empty"
        self.battery = vehicle.endurance if vehicle.remaining_endurance is None else vehicle.remaining_endurance
        self.first_seq = 0 if autopilot == "px4" else 1  # ArduPilot keeps home at 0
        self._vehicle, self._px4, self._say = vehicle, autopilot == "px4", say
        self._fence, self._inside_fence = Fence(), True
        self._homing = Navigator(self.airframe, "px4", lambda seq, item: None)
        self._held_at = (self.airframe.position, self.airframe.z)
        self._grounded_for = 0.0
        self._has_flown = False

    def load_mission(self, current: int | None) -> None:
        """Take notice of a new list in `navigator.items`."""
        navigator = self.navigator
        if self._px4:
            navigator.jump(min(navigator.seq, max(0, len(navigator.items) - 1)) if current is None else current)
        elif not self.armed:
            navigator.jump(self.first_seq)
        self._check_mission()

    def load_fence(self, items: Sequence[Item]) -> None:
        self._fence = Fence(items)
        self._check_mission()

    def arm(self, armed: bool) -> bool:
        """Return whether it was done."""
        if armed == self.armed:
            return True
        if self.airframe.airborne or self.crashed or (armed and self.mode is Mode.MISSION and not self._can_start()):
            return False
        self.armed, self._grounded_for, self._has_flown = armed, 0.0, False
        return True

    def set_mode(self, mode: Mode) -> bool:
        """Return whether it was done."""
        if mode is self.mode:
            return True
        if mode is Mode.MISSION:
            if self.armed and not self._can_start():
                return False
            if not self.navigator.finished:
                self.navigator.jump(max(self.navigator.seq, self.first_seq))
        elif mode is Mode.RETURN:
            self._homing.items = self._way_home()
            self._homing.jump(0)
        self.mode, self._held_at = mode, (self.airframe.position, self.airframe.z)
        return True

    def crash(self) -> None:
        self.airframe.stop()
        self.crashed, self.armed, self.navigator.spraying = True, False, False

    def fly(self, guided: bool) -> None:
        """Fly one tick."""
        airframe = self.airframe
        if self.armed and guided:
            self._guide()
        elif airframe.airborne:
            airframe.coast()
        if airframe.airborne:
            self._has_flown = True
            self.battery -= TICK
            if self.battery <= 0:
                self.crash()
        elif self._has_flown:
            self._rest()

    def watch(self) -> None:
        """Run the failsafes."""
        airframe = self.airframe
        if not airframe.airborne or self.mode is Mode.RETURN:
            return
        inside = self._fence.allows(airframe.position)
        if self._inside_fence and not inside and self.mode is Mode.MISSION:
            self._say("Fence breached")
            self.set_mode(Mode.HOLD if self._px4 else Mode.RETURN)
        self._inside_fence = inside
        if self.mode is not Mode.MISSION or self.navigator.finished:
            distance = abs(airframe.position - complex(self.home.x, self.home.y)) + 2 * airframe.z / RETURN_GLIDE
            if self.battery < distance / max(1.0, airframe.cruise_speed - abs(airframe.wind)) + RETURN_SPARE_TIME:
                self._say("Low battery, returning")
                self.set_mode(Mode.RETURN)

    def _guide(self) -> None:
        navigator = self.navigator
        if self.mode is Mode.RETURN:
            self._homing.fly()
        elif self.mode is Mode.MISSION and not navigator.finished and self.objection is None:
            navigator.fly()
            self._held_at = (self.airframe.position, self.airframe.z)
            returns = navigator.finished and (not self._px4 or navigator.items[-1].command == RETURN)
            if returns and self.airframe.airborne:
                self.set_mode(Mode.RETURN)
        elif self.airframe.airborne:
            self.airframe.loiter(*self._held_at, LOITER_RADIUS)

    def _rest(self) -> None:
        """After a landing it disarms, and one that flies several sorties gets a full battery."""
        self._grounded_for += TICK
        if self._grounded_for >= DISARM_DELAY:
            self.armed = False
        if not self.armed and self._vehicle.sortie_limit > 1 and not self.crashed:
            self.battery = self._vehicle.endurance

    def _check_mission(self) -> None:
        items = self.navigator.items
        if self._px4:
            self.objection = px4_objection(items, self._fence, self.home.z, not self._vehicle.hovers)
        else:
            self.objection = None if len(items) > self.first_seq else "the mission is empty"
        if self.objection and self.mode is Mode.MISSION and self.airframe.airborne:
            self.set_mode(Mode.HOLD)

    def _can_start(self) -> bool:
        if self.objection is not None:
            return False
        ahead = self.navigator.items[max(self.navigator.seq, self.first_seq) :]
        first = next((item.command for item in ahead if item.command in PLACES), None)
        return self.airframe.airborne or first == TAKEOFF or (self._px4 and self._vehicle.hovers)

    def _way_home(self) -> list[Item]:
        airframe, home, none = self.airframe, complex(self.home.x, self.home.y), (0.0, 0.0, 0.0, 0.0)
        if not airframe.airborne:
            return []
        glide = 0.0 if self._vehicle.hovers else (airframe.z - self.home.z) / RETURN_GLIDE
        approach = home + cmath.rect(glide, cmath.phase(airframe.position - home))
        return [Item(WAYPOINT, none, approach, airframe.z), Item(LAND, none, home, self.home.z)]
