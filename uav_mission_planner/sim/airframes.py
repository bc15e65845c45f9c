"""Point-mass aircraft and their guidance. Horizontal vectors are complex: east + north j."""

import cmath
import math
from abc import ABC, abstractmethod

from uav_mission_planner.model.geometry import Pose
from uav_mission_planner.model.vehicle import GRAVITY, Vehicle

TICK = 0.1  # s that each guidance call flies

BANK_LIMIT = math.radians(50)  # PX4's default
SPARE_TURN = 1.25  # an aircraft planned at a steeper bank than that can still turn this much harder than planned
ROLL_TIME = 0.2
COURSE_GAIN = 1.5  # rad/s for each radian of error
LOOK_AHEAD_TIME = 2.2
CLIMB_RATE = 3.0
ALTITUDE_GAIN = 1.5

ACCELERATION = 4.0
BRAKING = 2.5  # what a multicopter counts on, so that it has some acceleration left to steer with
SPARE_AIRSPEED = 1.5
POSITION_GAIN = 1.5


def unit(vector: complex) -> complex:
    return vector / abs(vector) if vector else 0j


def clamp(value: float, limit: float) -> float:
    return -limit if value < -limit else limit if value > limit else value


def shorten(vector: complex, limit: float) -> complex:
    return vector if abs(vector) <= limit else unit(vector) * limit


class Airframe(ABC):
    """Each of `follow`, `loiter` and `coast` flies one tick."""

    def __init__(self, vehicle: Vehicle, parked: Pose) -> None:
        self.position = complex(parked.x, parked.y)
        self.z = self.ground = parked.z
        self.heading = math.pi / 2 if parked.course is None else parked.course
        self.velocity = 0j  # over the ground
        self.climb = 0.0
        self.wind = 0j
        self.airborne = False
        self.speed = self.cruise_speed = vehicle.airspeed  # as commanded: through the air, or for a copter the ground
        planned = vehicle.climb_limit
        self.climb_limit = max(CLIMB_RATE, 1.2 * planned) if math.isfinite(planned) else CLIMB_RATE

    @abstractmethod
    def follow(self, start: complex, end: complex, z: float, end_speed: float = math.inf) -> None:
        """Track the line from `start` to `end`."""

    @abstractmethod
    def loiter(self, centre: complex, z: float, radius: float) -> None:
        """Stay at a point. A positive radius is clockwise."""

    @abstractmethod
    def coast(self) -> None:
        """Carry on with no guidance."""

    def stop(self) -> None:
        self.airborne, self.z, self.velocity, self.climb = False, self.ground, 0j, 0.0

    def _move(self, z: float) -> None:
        self.climb = clamp((z - self.z) * ALTITUDE_GAIN, self.climb_limit)
        self.z = max(self.ground, self.z + self.climb * TICK)
        self.position += self.velocity * TICK


class Plane(Airframe):
    """Flies at a constant airspeed and turns by banking, after a lag."""

    def __init__(self, vehicle: Vehicle, parked: Pose) -> None:
        super().__init__(vehicle, parked)
        planned = vehicle.airspeed**2 / vehicle.turn_radius
        self.sideways_limit = max(GRAVITY * math.tan(BANK_LIMIT), SPARE_TURN * planned)
        self.sideways = 0.0  # acceleration, positive to the left

    def follow(self, start: complex, end: complex, z: float, end_speed: float = math.inf) -> None:
        along = unit(end - start) or cmath.rect(1, self.heading)
        self._steer(along, ((self.position - start) / along).imag, 0.0, z)

    def loiter(self, centre: complex, z: float, radius: float) -> None:
        outward = unit(self.position - centre) or 1 + 0j
        leftward = -math.copysign(1, radius)
        outside = abs(self.position - centre) - abs(radius)
        curvature = leftward / max(abs(radius), abs(radius) + outside)
        self._steer(outward * 1j * leftward, -leftward * outside, curvature, z)

    def coast(self) -> None:
        self._bank(0.0, self.z)

    def _steer(self, along: complex, left_of_path: float, curvature: float, z: float) -> None:
        ground_speed = abs(self.velocity)
        course = along * unit(complex(LOOK_AHEAD_TIME * max(ground_speed, 1.0), -left_of_path))
        crab = math.asin(clamp((self.wind / course).imag / self.speed, 1.0))
        error = math.remainder(cmath.phase(course) - crab - self.heading, math.tau)
        self._bank(COURSE_GAIN * error * self.speed + curvature * ground_speed**2, z)

    def _bank(self, sideways: float, z: float) -> None:
        self.sideways += (clamp(sideways, self.sideways_limit) - self.sideways) * TICK / ROLL_TIME
        turn = self.sideways / self.speed * TICK
        self.velocity = cmath.rect(self.speed, self.heading + turn / 2) + self.wind
        self.heading += turn
        self._move(z)


class Copter(Airframe):
    """Holds a speed over the ground as far as its airspeed allows, and has a limited acceleration."""

    def follow(self, start: complex, end: complex, z: float, end_speed: float = math.inf) -> None:
        along = unit(end - start)
        left = (end - self.position) / along if along else 0j
        if left.real <= 0:
            self.loiter(end, z, 0.0)
        else:
            speed = min(self.speed, math.sqrt(end_speed**2 + 2 * BRAKING * left.real))
            self._accelerate(along * complex(speed, clamp(POSITION_GAIN * left.imag, self.speed)), z)

    def loiter(self, centre: complex, z: float, radius: float) -> None:
        away = centre - self.position
        self._accelerate(shorten(away * POSITION_GAIN, min(self.speed, math.sqrt(2 * BRAKING * abs(away)))), z)

    def coast(self) -> None:
        self._accelerate(self.wind, self.z)

    def _accelerate(self, velocity: complex, z: float) -> None:
        velocity = self.wind + shorten(velocity - self.wind, SPARE_AIRSPEED * self.cruise_speed)
        self.velocity += shorten(velocity - self.velocity, ACCELERATION * TICK)
        if abs(self.velocity) > 0.5:
            self.heading = cmath.phase(self.velocity)
        self._move(z)
