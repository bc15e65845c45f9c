"""The news that calls for a replan."""

from collections.abc import Iterable, Iterator
from itertools import dropwhile
from typing import NamedTuple

from uav_mission_planner.live import progress
from uav_mission_planner.live.aircraft import Aircraft
from uav_mission_planner.model.plan import Plan

MOST_FAILED_UPLOADS = 3  # after which a link that has recovered is no reason to send the whole fleet new routes


class Trigger(NamedTuple):
    reason: str
    urgent: bool = False  # it does not wait for the replan interval


def of_status(before: Aircraft, after: Aircraft, work_is_waiting: bool) -> Iterator[Trigger]:
    name = after.vehicle.id
    if before.available != after.available:
        yield Trigger(f"{name} is {'back' if after.available else 'unavailable'}", urgent=True)
    elif after.pinned and not before.pinned:
        yield Trigger(f"the upload to {name} failed", urgent=True)
    elif before.pinned and not after.pinned:
        if work_is_waiting or after.failed_uploads < MOST_FAILED_UPLOADS:
            yield Trigger(f"{name} takes uploads again")
    elif before.airborne and not after.airborne and work_is_waiting:
        yield Trigger(f"{name} landed")


def of_first_status(aircraft: Aircraft, mission_start: float) -> Iterator[Trigger]:
    """One that is already flying a revision may have had it from an earlier planner."""
    if (aircraft.airborne and aircraft.status and aircraft.status.revision) or aircraft.is_astray(mission_start):
        yield Trigger(f"{aircraft.vehicle.id} is not where it was planned from")


def of_work(tasks: set[str], doer: Aircraft, fleet: Iterable[Aircraft]) -> Iterator[Trigger]:
    """During a slow upload an aircraft flies past its handover, and may serve a target that its new route has later."""
    ahead = dropwhile(doer.tasks_done.__contains__, progress.targets(doer.newest_path))
    if not tasks.isdisjoint(ahead):
        yield Trigger(f"{doer.vehicle.id} did a task out of turn")
    for other in fleet:
        if other is not doer and not tasks.isdisjoint(progress.targets(other.newest_path)):
            yield Trigger(f"{doer.vehicle.id} did a task of {other.vehicle.id}", urgent=True)


def of_unreported(left: Iterable[str], plan: Plan, fleet: Iterable[Aircraft]) -> Iterator[Trigger]:
    """A replan leaves out a target that has just been passed. If that was a miss, its report never comes."""
    known = {each.id for each in plan.unassigned}.union(*(progress.targets(each.newest_path) for each in fleet))
    if forgotten := next((target for target in left if target not in known), None):
        yield Trigger(f"target {forgotten!r} was missed")
