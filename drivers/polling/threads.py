"""Polling several buses at once, each on its own thread, so that none delays another."""

from collections import deque
from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait

from drivers.clock import Clock
from drivers.errors import NoReply
from drivers.polling.channel import Channel, Measurement

_MOST_READS = 3  # in one measurement of a changing value
_PROMPT_S = 0.15  # the longest that a poll waits for any bus
_FIRST_S = 2.0  # the first poll waits longer, since it has no earlier value to use


class _Reader:
    """Keeps at most one measurement of a channel under way."""

    def __init__(self, channel: Channel, thread: ThreadPoolExecutor, clock: Clock) -> None:
        self.channel = channel
        self._thread = thread
        self._clock = clock
        self._pending: Future[Measurement] | None = None
        self._latest: Measurement | None = None
        self._durations_s: deque[float] = deque(maxlen=3)

    @property
    def _slow(self) -> bool:
        return self.channel.sensor.slow or min(self._durations_s, default=0.0) > _PROMPT_S

    def begin(self) -> Future[Measurement] | None:
        """Start measuring, and return the measurement if it is worth waiting for."""
        self._collect()
        if self._pending:
            return None
        self._pending = self._thread.submit(self._measure)
        if self._latest is None:
            return self._pending
        silent = isinstance(self._latest.fault, NoReply)
        return None if self._slow or silent else self._pending

    def result(self, began_s: float) -> Measurement:
        """The new measurement. For a slow gauge, its last one serves until the next arrives."""
        self._collect()
        latest = self._latest
        life_s = _MOST_READS * self.channel.sensor.device.timeout_s if self._slow else 0.0
        if latest and (latest.fault or latest.time_s >= began_s - life_s):
            return latest
        return Measurement(self._clock.now(), fault=NoReply("no reply yet", "wait"))

    def _measure(self) -> Measurement:
        began_s = self._clock.now()
        measurement = self.channel.measure()
        if not measurement.fault:
            self._durations_s.append(self._clock.now() - began_s)
        return measurement

    def _collect(self) -> None:
        if self._pending and self._pending.done():
            self._latest, self._pending = self._pending.result(), None


class BusThreads:
    def __init__(self, channels: Sequence[Channel], clock: Clock) -> None:
        self._clock = clock
        self._wait_s = _FIRST_S
        self._threads = {
            link: ThreadPoolExecutor(1, "pmt-bus") for link in {c.sensor.link for c in channels}
        }
        self._readers = [_Reader(c, self._threads[c.sensor.link], clock) for c in channels]

    def measure(self) -> dict[str, Measurement]:
        began_s = self._clock.now()
        wait([future for reader in self._readers if (future := reader.begin())], self._wait_s)
        self._wait_s = _PROMPT_S
        return {reader.channel.name: reader.result(began_s) for reader in self._readers}

    def close(self) -> None:
        for thread in self._threads.values():
            thread.shutdown(cancel_futures=True)
