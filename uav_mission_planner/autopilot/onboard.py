"""Which of our missions an autopilot holds, and whether it is still flying it.

A mission is known by its number of items, which every MISSION_CURRENT carries: no two in a row have the same. That
also tells whether an upload took when its last packets were lost, and stops PX4 ignoring a repeated mission.
"""

from dataclasses import dataclass, field, replace
from enum import Enum
from itertools import count

from uav_mission_planner.autopilot.ledger import Ledger
from uav_mission_planner.autopilot.mixture import Stored
from uav_mission_planner.autopilot.progress import Progress, Sighting
from uav_mission_planner.autopilot.telemetry import MissionReport

DOUBT_TIME = 3.0  # s for which reports must disagree with us before they are believed
DOUBT_REPORTS = 3
ITEMS_AT_ONCE = 3  # that an autopilot may pass as soon as it is set to the first


class Fault(Enum):
    REPLACED = "someone else has replaced or cleared the autopilot's mission"
    MOVED = "someone else has made the autopilot skip tasks"
    INVALID = "the autopilot took the mission but calls it invalid: see its landing angle, fence and home position"


@dataclass
class Onboard:
    ledger: Ledger = field(default_factory=Ledger)
    flying: Progress | None = None
    pending: Progress | None = None  # all of it has been sent, so the autopilot may hold it
    scrambled: bool = False  # ArduPilot overwrites its mission item by item
    fault: Fault | None = None
    survivors: list[Stored] = field(default_factory=list)  # the targets that a scrambled mission still has
    abandoned_items: int = 0  # the count of the last upload that was given up
    has_detour: bool = False  # its mission goes out of its way for a target that was served during the upload
    seq: int = 0  # the item that it last named
    _doubts: list[float] = field(default_factory=list)
    _told_item: bool = False
    _rebooted: bool = False

    @property
    def knows_its_items(self) -> bool:
        """A pilot leaves them as they were."""
        flying = self.flying
        return flying is not None and flying.confirmed and not (self._rebooted or self.scrambled or self.fault)

    @property
    def is_sound(self) -> bool:
        flying = self.flying
        return flying is not None and flying.confirmed and not (flying.outdated or self.scrambled or self.fault)

    def padding(self, items: int, least: int, reported: int | None) -> int:
        """The first padding from `least` up that gives a mission of so many items a count of its own."""
        taken = {
            reported,
            self.abandoned_items,
            *(progress.item_count for progress in (self.flying, self.pending) if progress),
        }
        return next(padding for padding in count(least) if items + padding not in taken)

    def adopt_pending(self, now: Sighting) -> None:
        pending = self.pending
        if pending is not None:
            if self.flying and self.flying.confirmed and not self.fault:
                self.flying.catch_up(now, self.ledger)
                self.flying.claim_reached(now, self.ledger)
            self.forget()
            self.flying = pending
            self.has_detour = pending.drop_served(self.ledger, now)

    def forget(self) -> None:
        self.flying = self.pending = self.fault = None
        self.scrambled = self.has_detour = self._told_item = self._rebooted = False
        self.survivors = []
        self._doubts.clear()

    def begin_mission(self, keeps_track: bool) -> None:
        """An aircraft in the air flies on along its track, but the work on it is no longer wanted."""
        self.ledger, self.pending, self.survivors = Ledger(), None, []
        if self.flying and keeps_track:
            points = tuple(point._replace(task="", spraying=False) for point in self.flying.itinerary.points)
            self.flying.itinerary = replace(self.flying.itinerary, points=points)
        else:
            self.forget()

    def note_reboot(self) -> None:
        """It may have lost its mission or its place in it, and that is nobody's decision."""
        self._rebooted, self.survivors = True, []
        if self.flying:
            self.flying.outdated = True

    def follow_position(self, now: Sighting) -> None:
        if self.flying and self.flying.confirmed and not self.fault:
            if self.scrambled:
                self.flying.catch_up(now, self.ledger)
            self.flying.credit_spraying(now.pose, self.ledger)

    def hear(self, report: MissionReport, now: Sighting, airborne: bool, in_mission_mode: bool) -> None:
        if self.pending and report.items == self.pending.item_count:
            self.adopt_pending(now)
        flying = self.flying
        if flying and (in_mission_mode or report.complete):
            self._credit_survivors(report, (flying.anchor.uptime, now.uptime))
        self.seq = report.seq
        if flying and flying.item_count != report.items == self.abandoned_items != 0:
            self.scrambled = True  # PX4 missed the cancellation, and filled that count with the next upload's items
        if flying is None or self.scrambled or self.fault in (Fault.REPLACED, Fault.MOVED):
            return
        goal = flying.goal_at(report.seq)
        if report.items not in (None, flying.item_count):
            self._doubt(Fault.REPLACED, report)
        elif not report.valid:
            self._doubt(Fault.INVALID, report)
        elif not flying.confirmed:
            if self._is_right(flying, report, now, airborne):
                flying.confirmed = True
                self._believe(flying, goal, now)
        elif goal > flying.itinerary.route[1] and not (in_mission_mode or report.complete):
            self._doubts.clear()  # a return jumps to the landing, past tasks that it has not served
        elif flying.can_be_at(goal, now):
            self._believe(flying, goal, now)
        elif goal > flying.goal:
            self._doubt(Fault.MOVED, report)
        elif self._persists(report):  # it has gone back, which skips nothing
            self._believe(flying, goal, now)

    def item_to_set(self, report: MissionReport, now: Sighting, airborne: bool) -> int | None:
        """The aircraft has moved on during an upload, and ArduPilot keeps its old item until it is told."""
        flying = self.flying
        if flying is None or flying.confirmed or self.fault:
            return None
        if report.items in (None, flying.item_count) and self._is_right(flying, report, now, airborne):
            return None
        return flying.after[self._wanted_goal(flying, now, airborne) - 1]

    def note_item_set(self) -> None:
        """Until then ArduPilot may be flying to its old waypoint, under the very number that we want."""
        self._told_item = self.flying is not None

    def _credit_survivors(self, report: MissionReport, times: tuple[float, float]) -> None:
        """A mission that is cut short ends after the item that was being flown, even if that was cut off."""
        passed, last = report.seq + report.complete, range(self.seq, self.seq + 1) if report.complete else None
        for stored in [each for each in self.survivors if each.items.stop <= passed or each.items == last]:
            self.ledger.serve(stored.point, times)
            self.survivors.remove(stored)

    def _wanted_goal(self, flying: Progress, now: Sighting, airborne: bool) -> int:
        if not airborne:
            return 1
        place = flying.place(now)
        return flying.goal_off_track(now, self.ledger) if place is None else flying.goal_from(place, now)

    def _is_right(self, flying: Progress, report: MissionReport, now: Sighting, airborne: bool) -> bool:
        goal, airframe = flying.goal_at(report.seq), flying.itinerary.airframe
        if (airframe.autopilot == "ardupilot" and not self._told_item) or not flying.can_be_at(goal, now):
            return False
        if not airborne:
            return report.seq <= airframe.first_item or report.complete or not flying.itinerary.takes_off
        reach = ITEMS_AT_ONCE if airframe.autopilot == "ardupilot" else len(flying.after)  # its item may be the old one
        if flying.is_on_way_to(goal, now):
            return True
        return flying.place(now) is None and 0 <= goal - flying.goal_off_track(now, self.ledger) <= reach

    def _believe(self, flying: Progress, goal: int, now: Sighting) -> None:
        self.fault = None
        self._doubts.clear()
        flying.move_to(goal, now, self.ledger)

    def _persists(self, report: MissionReport) -> bool:
        self._doubts[DOUBT_REPORTS:] = [report.heard]
        return len(self._doubts) >= DOUBT_REPORTS and abs(report.heard - self._doubts[0]) >= DOUBT_TIME

    def _doubt(self, fault: Fault, report: MissionReport) -> None:
        if self._persists(report):
            if self._rebooted:
                self.forget()
            else:
                self.fault = fault
