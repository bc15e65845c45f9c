"""Time that never runs backwards, from a clock that may jump."""

from collections.abc import Callable

JITTER = 0.05  # seconds that a clock may step back unremarked
CHANGE_OF_EPOCH = 3e7  # seconds; no mission pauses for a year
FIRST_TICK = 5.0  # a simulated clock reads 0 until it is heard; a later start than this is not time passing


class SteadyClock:
    """The source's reading plus an offset. A step back, or into another epoch, changes the offset and takes no time."""

    def __init__(self, source: Callable[[], float]) -> None:
        self._source = source
        self.offset = 0.0
        self.last = source()

    def read(self) -> float:
        reading = self._source()
        if reading == 0:
            return self.last
        step = reading + self.offset - self.last
        if step < -JITTER or step > (CHANGE_OF_EPOCH if self.last else FIRST_TICK):
            self.offset -= step
            self.last = reading + self.offset
        self.last = max(self.last, reading + self.offset)
        return self.last
