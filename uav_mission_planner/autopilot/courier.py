"""Gets missions and fences to the autopilot, one transfer at a time, and paces the attempts."""

import math
from collections.abc import Callable, Sequence

from uav_mission_planner.autopilot.dialect import Message, mavlink
from uav_mission_planner.autopilot.fence import Fence
from uav_mission_planner.autopilot.items import Item
from uav_mission_planner.autopilot.link import Messenger
from uav_mission_planner.autopilot.mixture import Stored, spared, stored_targets, written_ahead
from uav_mission_planner.autopilot.onboard import Onboard
from uav_mission_planner.autopilot.progress import Progress, Sighting
from uav_mission_planner.autopilot.upload import Address, Upload

RETRY_PAUSE = 1.0
REFUSAL_PAUSE = 10.0
FIRST_GUESS = 2.0  # s that an upload takes
LEAD_ALLOWANCE = 1.25  # over the time that the last took
LEAD_GROWTH = 1.5


class Courier:
    def __init__(self, link: Messenger, onboard: Onboard, before_last_item: Callable[[], None]) -> None:
        self.held_fences: list[Fence] = []  # those that the autopilot may hold, of ours
        self.wanted_fences: list[Fence] = []
        self.failed_revision = 0
        self.problem = ""
        self.fence_problem = ""
        self.lead = FIRST_GUESS  # how long the next upload should take
        self.is_escaping = False  # what it holds breaks a zone, so even a late upload is better
        self._link = link
        self._onboard = onboard
        self._before_last_item = before_last_item
        self._upload: Upload | None = None
        self._progress: Progress | None = None  # of the mission being sent
        self._new_targets: list[Stored] = []  # of that mission, on ArduPilot
        self._offered: tuple[Progress | None, list[Fence]] = None, []
        self._fences_sent: list[Fence] = []
        self._fences_settled: list[Fence] | None = []  # the last that were accepted or refused
        self._began = 0.0  # on the autopilot's clock
        self._failed = -math.inf
        self._pause = 0.0
        self._dropped = False  # never twice running, or a flood of orders would let none through
        self._is_outdated = False  # newer orders have come since the upload began

    @property
    def busy(self) -> bool:
        return self._upload is not None

    @property
    def owes_fences(self) -> bool:
        return self.wanted_fences != self._fences_settled

    def may_start(self, last_report: float) -> bool:
        """After a failure, only a later report shows which mission the autopilot was left with."""
        return not self.busy and abs(last_report - self._failed) >= self._pause

    def hurry(self) -> None:
        """New orders need not wait out a refusal of the old, nor an upload that has only begun."""
        self._pause, self._is_outdated = min(self._pause, RETRY_PAUSE), True

    def doubt_fences(self) -> None:
        if self.held_fences:
            self._fences_settled = None

    def fail(self, revision: int, problem: str, now: float, pause: float = REFUSAL_PAUSE) -> None:
        self.failed_revision, self.problem = revision, f"revision {revision} is not flown: {problem}"
        self._failed, self._pause = now, pause

    def send_mission(
        self, target: Address, items: Sequence[Item], progress: Progress | None, fences: list[Fence], now: float
    ) -> None:
        """The fences are wanted once it is taken. With no items and no progress, it clears the mission."""
        onboard = self._onboard
        onboard.pending, self._progress, self._is_outdated = None, progress, False
        self._offered = progress, fences
        self._began = progress.anchor.uptime if progress else 0.0
        self._upload = Upload(self._link, target, items, now, current=progress.after[0] if progress else 0)
        if progress and progress.itinerary.airframe.autopilot == "ardupilot":
            self._new_targets = stored_targets(progress)
            if onboard.flying and onboard.knows_its_items:
                onboard.survivors = stored_targets(onboard.flying)
            onboard.scrambled = True

    def send_fences(self, target: Address, now: float) -> None:
        self._fences_sent, self._fences_settled = self.wanted_fences, None
        self.held_fences += [fence for fence in self.wanted_fences if fence not in self.held_fences]
        items = [item for fence in self.wanted_fences for item in fence]
        self._upload = Upload(self._link, target, items, now, mavlink.MAV_MISSION_TYPE_FENCE)

    def hear(self, message: Message, sighting: Sighting | None, now: float) -> None:
        upload, progress = self._upload, self._progress
        if upload is None:
            return
        if progress and progress.itinerary.airframe.autopilot == "ardupilot":
            if upload.shows_end(message):  # its count shows nothing: it is cut to a shorter mission's at the start
                self._onboard.pending = progress
        elif progress and sighting and upload.completes(message):
            if self._has_left(progress, sighting) and not self.is_escaping:
                upload.cancel("the aircraft had passed the start of the new route before the upload ended")
                self.lead = LEAD_GROWTH * max(self.lead, sighting.uptime - self._began)
                return
            self._onboard.pending = progress
            self._before_last_item()
        upload.handle(message, now)
        self._prune_survivors()

    def step(self, sighting: Sighting, now: float) -> None:
        self._drop_outdated()
        self._step_upload(sighting, now)
        offered, fences = self._offered
        if offered and offered is self._onboard.flying:  # also when a report shows that a failed upload did take
            self._offered, self.wanted_fences, self.problem = (None, []), fences, ""

    def abandon(self) -> None:
        if self._upload:
            self._upload.cancel("abandoned")
            self._note_unfinished(self._upload, self._progress)
        self._upload = self._progress = None

    def _drop_outdated(self) -> None:
        """Not until PX4 has an item. Before that it takes a new count for a repeat, should it miss the cancellation."""
        upload, is_atomic = self._upload, not self._onboard.scrambled
        may_drop = self._is_outdated and self._progress and is_atomic and not self._dropped
        if upload and may_drop and upload.written[0] and not upload.is_half_done:
            self.abandon()
            self._dropped = True

    def _prune_survivors(self) -> None:
        if self._upload and self._progress:
            onboard = self._onboard
            onboard.survivors = spared(onboard.survivors, self._new_targets, self._upload.written[1], onboard.seq)

    def _note_unfinished(self, upload: Upload, progress: Progress | None) -> None:
        onboard = self._onboard
        if progress and progress.itinerary.airframe.autopilot == "ardupilot":
            onboard.survivors += written_ahead(self._new_targets, upload.written[0], onboard.seq, onboard.flying)
        elif progress and not upload.written[0]:
            onboard.abandoned_items = progress.item_count

    def _step_upload(self, sighting: Sighting, now: float) -> None:
        upload, progress = self._upload, self._progress
        if upload is None:
            return
        taken = progress is not None and self._onboard.flying is progress
        if not taken:
            upload.step(now)
            self._prune_survivors()
            if not upload.finished:
                return
        self._upload = self._progress = None
        self._dropped = False
        if upload.kind == mavlink.MAV_MISSION_TYPE_FENCE:
            self._end_fences(upload, now)
        elif progress and (taken or upload.accepted):
            self._onboard.adopt_pending(sighting)
            self.lead = LEAD_ALLOWANCE * max(sighting.uptime - self._began, 0.0)
        elif progress:
            self._note_unfinished(upload, progress)
            self.fail(progress.revision, upload.error, now, REFUSAL_PAUSE if upload.refused else RETRY_PAUSE)

    def _has_left(self, progress: Progress, sighting: Sighting) -> bool:
        """Only an aircraft on a known mission has a path that a longer lead-in could follow."""
        flying = self._onboard.flying
        predictable = flying is not None and not flying.outdated and flying.place(sighting) is not None
        return predictable and not progress.itinerary.takes_off and progress.place(sighting) is None

    def _end_fences(self, upload: Upload, now: float) -> None:
        self.fence_problem = upload.error and f"the autopilot has not taken the fence: {upload.error}"
        if upload.accepted:
            self.held_fences = list(self._fences_sent)
        if upload.accepted or upload.refused:
            self._fences_settled = self._fences_sent
        else:
            self._failed, self._pause = now, RETRY_PAUSE
