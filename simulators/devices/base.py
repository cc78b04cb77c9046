"""What every emulator has."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Protocol

Source = Callable[[], float]  # gives the present value of what a sensor measures
Settings = dict[str, object]


class Clock(Protocol):
    def now(self) -> float: ...

    def sleep(self, seconds: float) -> None: ...


class Emulator(ABC):
    name: str  # in a rig file
    baud = 9600
    latency_s = 0.0  # from hearing a request to answering it
    quiet_s = 0.0  # it misses a request that follows other traffic sooner than this
    silent = False
    unasked_at_s = math.inf  # when it next sends something by itself
    period_s = 0.0  # the time between such messages, or 0 if they do not repeat
    resets_on_dtr = False  # it restarts when it is plugged in, or its port is opened with DTR high

    @abstractmethod
    def answer(self, request: bytes) -> bytes:
        """The reply to one request, without its framing. Empty for none."""

    def settings(self, channel: str) -> Settings:
        """Its table in a rig file, without the port."""
        return {"device": self.name}

    def answers_to(self, address: int | None) -> bool:
        return address is None

    def unasked(self) -> bytes:
        """What it sends at `unasked_at_s`, with any framing."""
        return b""

    def reset(self) -> None:
        """Restart the device, which loses its count or its zero."""
        raise NotImplementedError(f"The simulated {self.name} cannot be reset.")

    def power_up(self) -> None:
        """Called when its cable has been plugged in again."""
        if self.resets_on_dtr:
            self.reset()
