"""The former place of `PacedClock`."""

from simulators.clock import PacedClock

__all__ = ["PacedClock"]
