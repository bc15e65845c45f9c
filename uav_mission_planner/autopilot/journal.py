"""What a bridge must remember over a restart, in a versioned file that is written atomically."""

import json
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from uav_mission_planner.autopilot.fence import Fence
from uav_mission_planner.autopilot.items import Airframe, Command, Frame, Item
from uav_mission_planner.autopilot.itinerary import Itinerary
from uav_mission_planner.autopilot.ledger import Ledger
from uav_mission_planner.autopilot.mixture import Stored
from uav_mission_planner.autopilot.onboard import Fault, Onboard
from uav_mission_planner.autopilot.progress import Progress, Sighting
from uav_mission_planner.flight.waypoints import Waypoint
from uav_mission_planner.formats.files import OutputError, write_atomic
from uav_mission_planner.live.status import Lane, Status
from uav_mission_planner.model.geometry import Pose

VERSION = 1
INTERVAL = 30.0  # s between saves when nothing is finished


@dataclass
class Record:
    """Of one mission."""

    first_revision: int = 0
    revision: int = 0  # of the latest orders
    mission_start: float = 0.0
    has_flown: bool = False  # since the last upload on the ground
    interrupted: bool = False  # its last flight did not end as planned, so it is not launched again
    flights: int = 0
    finished: tuple[int, int] = (0, 0)  # the revision and the sortie that it last flew to the end
    landed: float | None = None
    launch_began: float | None = None  # so that a restart between arming and starting does not strand it


@dataclass
class Memory:
    record: Record = field(default_factory=Record)
    onboard: Onboard = field(default_factory=Onboard)
    fences: list[Fence] = field(default_factory=list)


class Journal:
    """With no path it keeps nothing. A file that cannot be read or written is reported, and the flight goes on."""

    def __init__(self, path: Path | None, vehicle_id: str) -> None:
        self._path, self._vehicle_id = path, vehicle_id
        self._saved: object = None
        self._load_problem = self._save_problem = ""

    @property
    def problems(self) -> tuple[str, str]:
        return self._load_problem, self._save_problem

    def load(self) -> Memory:
        try:
            return _memory(json.loads(self._path.read_bytes()), self._vehicle_id) if self._path else Memory()
        except FileNotFoundError:
            pass
        except OSError as error:
            self._load_problem = f"state file {self._path}: {error.strerror}"
        except (ValueError, LookupError, TypeError, RecursionError) as error:
            self._load_problem = f"state file {self._path} is damaged ({error!r:.100})"
            with suppress(OSError):
                aside = Path(str(self._path)).replace(f"{self._path}.damaged")
                self._load_problem += f", and was set aside as {aside.name}"
        return Memory()

    def save(self, memory: Memory) -> None:
        """Writes only when something has changed that a restart could not work out."""
        if self._path is None or (summary := _summary(memory)) == self._saved:
            return
        self._saved, self._save_problem, onboard = summary, "", memory.onboard
        document = {
            "version": VERSION,
            "vehicle": self._vehicle_id,
            "record": asdict(memory.record),
            "ledger": {name: getattr(onboard.ledger, name) for name in ("targets", "lanes", "litres")},
            "flying": _progress_to_dict(onboard.flying),
            "pending": _progress_to_dict(onboard.pending),
            "scrambled": onboard.scrambled,
            "survivors": [(each.items.start, each.items.stop, each.point) for each in onboard.survivors],
            "seq": onboard.seq,
            "fault": onboard.fault and onboard.fault.name,
            "fences": memory.fences,
        }
        try:
            write_atomic(self._path, json.dumps(document))
        except OutputError as error:
            self._save_problem = str(error)


def _summary(memory: Memory) -> object:
    onboard, flying = memory.onboard, memory.onboard.flying
    return (
        tuple(vars(memory.record).values()),
        flying
        and (flying.anchor.uptime // INTERVAL, flying.item_count, flying.revision, flying.confirmed, flying.outdated),
        (onboard.pending is None, onboard.scrambled, onboard.fault, len(onboard.survivors)),
        (len(onboard.ledger.targets), len(onboard.ledger.lanes), len(memory.fences)),
    )


def _memory(document: Any, vehicle_id: str) -> Memory:
    if (document["version"], document["vehicle"]) != (VERSION, vehicle_id):
        raise ValueError(f"it is not version {VERSION} for vehicle {vehicle_id!r}")
    done = document["ledger"]
    lanes = [Lane(name, tuple(start), tuple(end)) for name, start, end in done["lanes"]]
    ledger = Ledger([str(target) for target in done["targets"]], lanes, float(done["litres"]))
    Status(vehicle_id, Pose(0, 0), tasks_done=tuple(ledger.targets), lanes_done=tuple(lanes))  # validates them
    fault = Fault[document["fault"]] if document["fault"] else None
    onboard = Onboard(
        ledger, _progress(document["flying"]), _progress(document["pending"]), document["scrambled"], fault
    )
    onboard.survivors = [Stored(range(*items), Waypoint(*point)) for *items, point in document.get("survivors", ())]
    onboard.seq = int(document.get("seq", 0))
    fences = [
        tuple(Item(Command(command), tuple(params), Frame(frame), *place) for command, params, frame, *place in fence)
        for fence in document["fences"]
    ]
    record = Record(**{**document["record"], "finished": tuple(document["record"]["finished"])})
    return Memory(record, onboard, fences)


def _progress_to_dict(progress: Progress | None) -> dict[str, Any] | None:
    if progress is None:
        return None
    itinerary = {name: value for name, value in vars(progress.itinerary).items() if name != "distances"}
    return {**vars(progress), "itinerary": itinerary, "anchor": [asdict(progress.anchor.pose), *progress.anchor[1:]]}


def _progress(entry: Any) -> Progress | None:
    if entry is None:
        return None
    flown = entry["itinerary"]
    points = tuple(Waypoint(*point) for point in flown["points"])
    sequences = {"points": points, "sprayer": tuple(flown["sprayer"]), "route": tuple(flown["route"])}
    itinerary = Itinerary(**{**flown, **sequences, "airframe": Airframe(*flown["airframe"])})
    if not 0 < entry["goal"] < len(points) == len(entry["after"]) == len(itinerary.sprayer):
        raise ValueError("its mission is inconsistent")
    pose, speed, uptime = entry["anchor"]
    return Progress(**{**entry, "itinerary": itinerary, "anchor": Sighting(Pose(**pose), speed, uptime)})
