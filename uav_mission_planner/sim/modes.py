"""Flight modes, and the numbers that each autopilot gives them."""

from enum import Enum, auto

from uav_mission_planner.sim.items import Autopilot


class Mode(Enum):
    HOLD = auto()
    MISSION = auto()
    RETURN = auto()
    PILOT = auto()


def px4_mode(main: int, sub: int) -> int:
    return main << 16 | sub << 24


def custom_modes(autopilot: Autopilot, hovers: bool) -> dict[Mode, int]:
    if autopilot == "px4":
        numbers = (px4_mode(4, 3), px4_mode(4, 4), px4_mode(4, 5), px4_mode(3, 0))
    else:
        numbers = (5, 3, 6, 16) if hovers else (12, 10, 11, 5)
    return dict(zip(Mode, numbers, strict=True))
