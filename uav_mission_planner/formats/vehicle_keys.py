"""A vehicle in a file."""

import math

from uav_mission_planner.errors import InputError
from uav_mission_planner.formats.geometry_keys import POSE, POSE_KEYS, localised
from uav_mission_planner.formats.kinds import Either, Key, Record, Values, one_of
from uav_mission_planner.formats.reading import Reading
from uav_mission_planner.formats.scalars import FLAG, LIMIT, NUMBER, TEXT, WHOLE, WINDOW, choice
from uav_mission_planner.model.checks import check_range
from uav_mission_planner.model.geometry import MAX_SPEED, Pose
from uav_mission_planner.model.vehicle import ROLES, Vehicle, radius_for_bank

DEFAULT_ALTITUDE = 50.0

# Left as values, since the height depends on the rest of the vehicle.
_TERMINAL = Record(Pose, POSE_KEYS, localised, lambda pose, values: values.update(z=pose.z))


def _vehicle(values: Values, reading: Reading) -> Vehicle:
    one_of(values, "turn_radius", "bank_deg")
    if (bank := values.pop("bank_deg", None)) is not None:
        if not 0.1 <= bank < 90:
            raise InputError(f"bank_deg must be between 0.1 and 90, not {bank:g}")
        check_range(f"vehicle {values['id']!r}", 0, MAX_SPEED, airspeed=values["airspeed"])
        values["turn_radius"] = radius_for_bank(values["airspeed"], math.radians(bank))
    start = values["start"]
    if "z" not in start and "altitude" not in values and reading.targets_have_heights:
        start["z"], values["altitude"] = 0.0, DEFAULT_ALTITUDE
    start.setdefault("z", values.get("altitude", DEFAULT_ALTITUDE))
    values["start"] = Pose(**start)
    if isinstance(values.get("end"), dict):
        values["end"] = Pose(**{"z": start["z"]} | values["end"])
    return Vehicle(**values)


VEHICLE = Record(
    Vehicle,
    {
        "id": Key(TEXT, "A unique name", required=True),
        "airspeed": Key(NUMBER, "Cruise speed through the air", required=True),
        "turn_radius": Key(NUMBER, "The tightest turn; the default, 0, turns on the spot and can hover"),
        "bank_deg": Key(NUMBER, "The steepest bank, in place of turn_radius"),
        "start": Key(_TERMINAL, "Where the route begins", required=True),
        "end": Key(
            Either(choice("start", "open"), _TERMINAL, lambda end: isinstance(end, str)),
            "A pose, open to end at the last task, or start (the default)",
        ),
        "altitude": Key(NUMBER, "The height for tasks that state no z; by default the start's z"),
        "climb_rate": Key(NUMBER, "The fastest climb or descent; for a fixed wing by default a tenth of its airspeed"),
        "stall_speed": Key(NUMBER, "An airspeed at or below this is refused"),
        "endurance": Key(LIMIT, "The longest sortie; default unlimited"),
        "reserve": Key(NUMBER, "Endurance that must be left on landing; default 0"),
        "window": Key(WINDOW, "The earliest launch and the latest landing"),
        "turnaround": Key(NUMBER, "Time on the ground between sorties; this or a tank allows more than one"),
        "max_sorties": Key(WHOLE, "The most sorties"),
        "runway": Key(POSE, "The touchdown point, and the course of take-off and landing"),
        "takeoff_time": Key(NUMBER, "An allowance that counts against endurance; default 0"),
        "landing_time": Key(NUMBER, "An allowance that counts against endurance; default 0"),
        "item_limit": Key(WHOLE, "The most mission items that the autopilot holds; default 500"),
        "swath": Key(NUMBER, "Spray width"),
        "tank": Key(NUMBER, "Litres; default unlimited"),
        "product": Key(TEXT, "The id of the product that it carries"),
        "role": Key(choice(*ROLES), "Its part in a rescue group"),
        "airborne": Key(FLAG, "It is already flying, and leaves start as its window opens"),
        "remaining_endurance": Key(LIMIT, "Replaces endurance in the first sortie"),
        "tank_level": Key(LIMIT, "Replaces tank in the first sortie"),
    },
    _vehicle,
)
