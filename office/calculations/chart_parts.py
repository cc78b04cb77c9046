"""The axes and series that calculations draw their charts from."""

from interpret.stages.curve import Floats, points
from office.present.chart_model import Axis, Point, Role, Series, thinned


def from_zero(label: str, unit: str = "") -> Axis:
    return Axis(label, unit, from_zero=True)


def downward(label: str, unit: str) -> Axis:
    """An axis of depth or settlement, which runs down from zero."""
    return Axis(label, unit, inverted=True, from_zero=True)


DEPTH = downward("Depth", "m")


def line(label: str, x: Floats, y: Floats, role: Role = "measured") -> Series:
    return Series(label, thinned(points(x, y)), "line", role)


def dots(label: str, x: Floats, y: Floats, role: Role = "measured") -> Series:
    return Series(label, thinned(points(x, y)), "points", role)


def marked(label: str, point: Point | None) -> tuple[Series, ...]:
    """The series that marks a result on a curve, if there is a result."""
    return (Series(label, (point,), "points", "result"),) if point else ()
