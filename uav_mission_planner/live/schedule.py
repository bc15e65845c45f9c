"""When a search starts, and when newer input ends one."""

import math
from dataclasses import dataclass, field

from uav_mission_planner.live.replan import Replan

MOST_DISCARDS = 2  # searches in a row; the next is let finish, so that a flood of input cannot starve planning
MOST_REASONS = 8
FIRST_RETRY = 2.0  # seconds after a failed search; each further failure doubles it
LONGEST_RETRY = 60.0


@dataclass
class Schedule:
    reasons: list[str] = field(default_factory=list)
    urgent: bool = False
    running: Replan | None = None
    discards: int = 0
    failures: int = 0
    published_at: float = -math.inf
    retry_at: float = -math.inf

    def request(self, reason: str, urgent: bool = False) -> None:
        self._add(reason)
        self.urgent |= urgent
        self.retry_at = -math.inf
        if self.running and self.may_discard:
            self.running.superseded.set()

    @property
    def may_discard(self) -> bool:
        return self.discards < MOST_DISCARDS

    def is_due(self, now: float, interval: float) -> bool:
        if not self.reasons or self.running or now < self.retry_at:
            return False
        return self.urgent or now >= self.published_at + interval

    def start(self, replan: Replan) -> None:
        self.running, self.reasons, self.urgent = replan, [], False

    def publish(self, now: float) -> None:
        self.running, self.published_at, self.discards, self.failures = None, now, 0, 0

    def discard(self) -> None:
        self._put_back()
        self.discards += 1
        self.urgent = True

    def fail(self, now: float) -> None:
        """Aircraft move on, so what failed may succeed later. Newer input does not wait for that."""
        if not self.reasons:
            self.retry_at = now + min(FIRST_RETRY * 2 ** min(self.failures, 10), LONGEST_RETRY)
        self._put_back()
        self.failures += 1

    def _put_back(self) -> None:
        assert self.running is not None
        self.running.superseded.set()
        newer, self.reasons = self.reasons, list(self.running.reasons)
        for reason in newer:
            self._add(reason)
        self.running = None

    def _add(self, reason: str) -> None:
        if reason not in self.reasons and len(self.reasons) < MOST_REASONS:
            self.reasons.append(reason)
