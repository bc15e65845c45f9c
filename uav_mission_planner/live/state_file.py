"""What a planner needs to carry on after it was killed."""

import contextlib
import hashlib
import json
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from uav_mission_planner.errors import InputError, PlannerError
from uav_mission_planner.flight.waypoints import Waypoint
from uav_mission_planner.formats.files import write_atomic
from uav_mission_planner.formats.limits import MAX_UNZIPPED_SIZE
from uav_mission_planner.formats.mission import mission_from_dict, mission_to_dict
from uav_mission_planner.formats.plan import plan_from_dict, plan_to_dict
from uav_mission_planner.formats.text import read_text
from uav_mission_planner.live.aircraft import Aircraft, Hold, Sent
from uav_mission_planner.live.mission import LiveMission
from uav_mission_planner.live.orders import Revision
from uav_mission_planner.live.status import MAX_REVISION, Lane, Status
from uav_mission_planner.model.geometry import Pose
from uav_mission_planner.model.mission import Mission
from uav_mission_planner.model.vehicle import Vehicle

VERSION = 1

_COUNTERS = ("mission_start", "revision", "first_revision", "earlier_revisions")
_AIRCRAFT_SCALARS = ("reported_at", "silent", "sorties", "air_time", "landed_at", "failed_uploads")
_STATUS_SCALARS = tuple(
    each.name
    for each in fields(Status)
    if each.name not in ("position", "stamp", "tasks_done", "lanes_done", "vehicle")
)


class DamagedStateError(PlannerError):
    """The state file could not be used, and was set aside."""


class StateFile:
    """Two lines of JSON: a version, the last revision and a checksum, then the state.

    `source` is the mission that the planner was started with. With another, the saved mission is over, and only the
    count of revisions carries on.
    """

    def __init__(self, path: Path | str, source: Mission | None = None) -> None:
        self.path = Path(path)
        self._source = source and _digest(json.dumps(mission_to_dict(source)))

    def save(self, live: LiveMission) -> None:
        self.write(Snapshot(live))

    def write(self, snapshot: "Snapshot") -> None:
        """Raises `OutputError`, leaving the earlier file whole."""
        body = json.dumps({"source": self._source, **snapshot.to_dict()}, separators=(",", ":"))
        header = {"version": VERSION, "revision": snapshot.revision, "sha256": _digest(body)}
        write_atomic(self.path, [json.dumps(header), "\n", body])

    def restore(self, live: LiveMission) -> bool:
        """Whether a mission was restored. If so, its last revision is `live.latest`."""
        if not self.path.exists():
            return False
        try:
            state = self._read(live)
            if self._source not in (None, state["source"]) or not state["fleet"]:
                live.earlier_revisions = live.revision
                return False
            _restore(live, state)
        except (InputError, ValueError, LookupError, TypeError, OverflowError, RecursionError) as error:
            live.listen_until = live.now() + live.settings.silence_timeout
            raise DamagedStateError(f"{self.path} is damaged ({error}); {self._set_aside()}") from None
        return True

    def _read(self, live: LiveMission) -> Any:
        head, _, body = read_text(self.path, limit=MAX_UNZIPPED_SIZE).partition("\n")
        header = json.loads(head)
        if header["version"] != VERSION:
            raise InputError(f"its version is {header['version']!r}, not {VERSION}")
        live.revision = min(max(live.revision, int(header["revision"])), MAX_REVISION)  # even if the rest is lost
        if header["sha256"] != _digest(body):
            raise InputError("its checksum is wrong")
        return json.loads(body)

    def _set_aside(self) -> str:
        count = 1
        while (aside := self.path.with_name(f"{self.path.name}.damaged{count}")).exists():
            count += 1
        with contextlib.suppress(OSError):
            if self.path.is_file():
                return f"it is kept as {self.path.rename(aside)}"
        return "it could not be moved"


class Snapshot:
    """Quick to take, so that the slow part of saving need not hold up the live mission."""

    def __init__(self, live: LiveMission) -> None:
        self.revision, self._mission, self._latest = live.revision, live.mission, live.latest
        self._fleet = [
            replace(each, sent=dict(each.sent), tasks_done=set(each.tasks_done), lanes_done=dict(each.lanes_done))
            for each in live.fleet.values()
        ]
        self._scalars = {name: getattr(live, name) for name in _COUNTERS} | {
            "clock": (live.clock.last, live.clock.offset),
            "replan_due": bool(live.schedule.reasons or live.schedule.running),
        }

    def to_dict(self) -> dict[str, Any]:
        return self._scalars | {
            "mission": mission_to_dict(self._mission),
            "fleet": [_aircraft_to_dict(aircraft) for aircraft in self._fleet],
            "latest": self._latest and _revision_to_dict(self._latest),
        }


def _restore(live: LiveMission, state: Any) -> None:
    """Everything is read before anything is set."""
    mission = mission_from_dict(state["mission"])
    fleet = [_aircraft(vehicle, saved) for vehicle, saved in zip(mission.vehicles, state["fleet"], strict=True)]
    counters, (last, offset), replan_due = [state[name] for name in _COUNTERS], state["clock"], state["replan_due"]
    saved = state["latest"]
    latest = saved and (saved["number"], saved["reason"], plan_from_dict(saved["plan"]), tuple(saved["tasks_done"]))

    live.mission = mission
    live.fleet = {aircraft.vehicle.id: aircraft for aircraft in fleet}
    live.done = {task for aircraft in fleet for task in aircraft.tasks_done}
    for name, value in zip(_COUNTERS, counters, strict=True):
        setattr(live, name, value)
    live.clock.last, live.clock.offset = last, offset
    live.schedule.published_at = last
    if latest:
        live.issue(*latest)
    live.now()
    live.await_reports()
    if replan_due:
        live.schedule.request("the planner restarted")


def _revision_to_dict(revision: Revision) -> dict[str, Any]:
    plan = plan_to_dict(revision.plan)
    return {"number": revision.number, "reason": revision.reason, "tasks_done": revision.tasks_done, "plan": plan}


def _aircraft_to_dict(aircraft: Aircraft) -> dict[str, Any]:
    status = aircraft.status
    needed = (aircraft.newest_revision, status.revision if status else 0)
    return {name: getattr(aircraft, name) for name in (*_AIRCRAFT_SCALARS, "last_flown", "hold")} | {
        "status": status and {name: getattr(status, name) for name in _STATUS_SCALARS},
        "pose": status and vars(aircraft.pose),
        "sent": [(revision, *sent) for revision, sent in aircraft.sent.items() if revision in needed],
        "tasks_done": sorted(aircraft.tasks_done),
        "lanes_done": list(aircraft.lanes_done.values()),
    }


def _aircraft(vehicle: Vehicle, saved: Any) -> Aircraft:
    aircraft = Aircraft(
        vehicle,
        status=saved["status"] and Status(position=Pose(**saved["pose"]), **saved["status"]),
        sent={number: Sent(flying, tuple(map(Waypoint._make, path))) for number, flying, path in saved["sent"]},
        tasks_done=set(saved["tasks_done"]),
        last_flown=tuple(saved["last_flown"]),
        hold=saved["hold"] and Hold(*saved["hold"]),
        **{name: saved[name] for name in _AIRCRAFT_SCALARS},
    )
    aircraft.add_lanes(tuple(Lane(field, tuple(start), tuple(end)) for field, start, end in saved["lanes_done"]))
    return aircraft


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()
