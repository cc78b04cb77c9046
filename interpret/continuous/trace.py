"""A stretch of a continuous curve, and the arithmetic that its analyses share."""

from dataclasses import dataclass
from math import sqrt

import numpy as np

from interpret.results import Line
from interpret.stages.curve import Floats, Mask, points, regress

_MOST_PLOTTED = 40
_FEW = "Too few points lie on this part of the curve."


class UnsupportedError(Exception):
    """The data cannot support a result. The message is the reason that the user is given."""


@dataclass(frozen=True)
class Trace:
    """Corrected points in the order that they were taken."""

    volume: Floats
    pressure: Floats
    time: Floats | None = None

    def __len__(self) -> int:
        return len(self.volume)

    def __getitem__(self, which: slice | Mask) -> "Trace":
        time = None if self.time is None else self.time[which]
        return Trace(self.volume[which], self.pressure[which], time)


@dataclass(frozen=True)
class Fit:
    """The least-squares line of y on x."""

    slope: float
    intercept: float
    scatter: float  # the standard deviation of y about the line
    slope_error: float

    def at(self, x: Floats) -> Floats:
        return self.intercept + self.slope * x


def fit_line(x: Floats, y: Floats) -> Fit:
    line = regress(x, y)
    if line is None or len(x) < 3:
        raise UnsupportedError(_FEW)
    across = x - line.middle_x
    misses = y - line.middle_y - line.slope * across
    variance = float(misses @ misses) / (len(x) - 2)
    return Fit(line.slope, line.at(0.0), sqrt(variance), sqrt(variance / (across @ across)))


def binned(x: Floats, y: Floats, width: float) -> tuple[Floats, Floats]:
    """The mean point in each step of x, so that the many samples of a pause count only once."""
    finite = np.isfinite(x + y)  # a strain of zero has no logarithm
    if not finite.any():
        raise UnsupportedError(_FEW)
    x, y = x[finite], y[finite]
    step = ((x - x.min()) / width).astype(int)
    counts = np.bincount(step)
    filled = counts > 0
    x_means, y_means = (np.bincount(step, values)[filled] / counts[filled] for values in (x, y))
    return x_means, y_means


def counts_across(values: Floats) -> float:
    """How many steps of the sensor the values span. Infinite where they seldom repeat."""
    if np.count_nonzero(np.diff(values)) > 0.7 * len(values):
        return np.inf
    rises = np.diff(np.sort(values))
    steps = rises[rises > 1e-9]
    return float(steps.sum() / steps.min()) if len(steps) else 0.0


def plotted(x: Floats, y: Floats) -> Line:
    """Few enough points to draw, and to store with accepted results."""
    stride = -(-len(x) // _MOST_PLOTTED)
    return points(x[::stride], y[::stride])
