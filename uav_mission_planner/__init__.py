"""Plans and replans flyable routes for fleets of drones in wind. The names here are the public interface."""

from importlib import import_module
from pkgutil import extend_path
from typing import TYPE_CHECKING, Any

from uav_mission_planner.errors import InfeasibleError, InputError, PlannerError, VerificationError
from uav_mission_planner.model.airspace import Airspace, Zone
from uav_mission_planner.model.geodesy import Origin
from uav_mission_planner.model.geometry import Pose, Wind
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.plan import Plan, Route, Unassigned, Visit
from uav_mission_planner.model.spraying import Field, Patch
from uav_mission_planner.model.stop import Progress, Stop
from uav_mission_planner.model.target import Target
from uav_mission_planner.model.vehicle import Vehicle

if TYPE_CHECKING:
    from uav_mission_planner.flight.track import sample
    from uav_mission_planner.formats.mission import load_mission, mission_from_dict
    from uav_mission_planner.formats.output import save_plan
    from uav_mission_planner.formats.plan import load_plan
    from uav_mission_planner.planner import plan, warm_up
    from uav_mission_planner.verify import faults

# The generated ROS messages are installed under the same package name, in another folder.
__path__ = extend_path(__path__, __name__)

__all__ = [
    "Airspace",
    "Field",
    "InfeasibleError",
    "InputError",
    "Mission",
    "Origin",
    "Patch",
    "Plan",
    "PlannerError",
    "Pose",
    "Progress",
    "Route",
    "Stop",
    "Target",
    "Unassigned",
    "Vehicle",
    "VerificationError",
    "Visit",
    "Wind",
    "Zone",
    "faults",
    "load_mission",
    "load_plan",
    "mission_from_dict",
    "plan",
    "sample",
    "save_plan",
    "warm_up",
]

# These modules are slow to import, and reading a mission or a message needs none of them.
_ON_FIRST_USE = {
    "faults": "verify",
    "load_mission": "formats.mission",
    "load_plan": "formats.plan",
    "mission_from_dict": "formats.mission",
    "plan": "planner",
    "sample": "flight.track",
    "save_plan": "formats.output",
    "warm_up": "planner",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _ON_FIRST_USE:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_ON_FIRST_USE[name]}"), name)
