"""The top of a mission file, and its targets."""

from typing import get_args

from uav_mission_planner.formats.airspace_keys import AIRSPACE_KEYS, RESCUE
from uav_mission_planner.formats.geometry_keys import ORIGIN, POSITION, WIND, localised
from uav_mission_planner.formats.kinds import Key, Many, Record, Values, changed_values
from uav_mission_planner.formats.reading import Reading
from uav_mission_planner.formats.scalars import NUMBER, TEXT, VERSION, WINDOW, choice
from uav_mission_planner.formats.sources import Sourced
from uav_mission_planner.formats.spraying_keys import FIELD, SPRAYING
from uav_mission_planner.formats.vehicle_keys import VEHICLE
from uav_mission_planner.model.airspace import Airspace
from uav_mission_planner.model.mission import MAX_FIELDS, MAX_TARGETS, MAX_VEHICLES, Mission, Objective, TurnModel
from uav_mission_planner.model.target import Target


def _target(values: Values, reading: Reading) -> Target:
    reading.targets_have_heights |= "z" in values
    return Target(**localised(values, reading))


def _mission(values: Values, reading: Reading) -> Mission:
    for name in ("version", "$schema", "origin"):
        values.pop(name, None)
    airspace = Airspace(**{name: values.pop(name) for name in AIRSPACE_KEYS if name in values})
    return Mission(origin=reading.origin, airspace=airspace, **values)


def _unbuild_mission(mission: Mission, values: Values) -> None:
    values.update(changed_values(mission.airspace), version=1)


TARGET = Record(
    Target,
    {
        "id": Key(TEXT, "A name that no other target or field has", required=True),
        **POSITION,
        "z": Key(NUMBER, "Metres above the origin; by default the altitude of the vehicle that serves it"),
        "radius": Key(NUMBER, "It is served from anywhere within this distance; default 0"),
        "service_time": Key(NUMBER, "Time to hover or orbit there; default 0"),
        "value": Key(NUMBER, "Its profit; default 1"),
        "window": Key(WINDOW, "When service may start"),
    },
    _target,
)

MISSION = Record(
    Mission,
    {
        "version": Key(VERSION, "The version of this format"),
        "$schema": Key(TEXT, "Where an editor finds the JSON Schema"),
        "origin": Key(ORIGIN, "Where x, y and z are 0; by default the first start, if that is in degrees"),
        "objective": Key(choice(*get_args(Objective)), "What to make best; default makespan"),
        "turn_model": Key(
            choice(*get_args(TurnModel)), "Whether turns are circles in the air (default) or on the ground"
        ),
        "wind": Key(WIND, "Default calm"),
        "wind_uncertainty": Key(NUMBER, "Reserves hold for any wind within this many m/s of wind; default 0"),
        # Targets come before vehicles, whose default heights depend on them.
        "targets": Key(Sourced(TARGET, "targets", MAX_TARGETS), "Points to visit"),
        "vehicles": Key(Many(VEHICLE, "vehicles", MAX_VEHICLES), "The fleet", required=True),
        "fields": Key(Sourced(FIELD, "fields", MAX_FIELDS), "Areas to spray"),
        "spraying": Key(SPRAYING, "What holds for every field"),
        **AIRSPACE_KEYS,
        "rescue": Key(RESCUE, "Flies the vehicles in groups, by their roles"),
    },
    _mission,
    _unbuild_mission,
)
