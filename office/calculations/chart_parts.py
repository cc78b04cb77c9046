"""The axes and series that calculations draw their charts from."""

from dataclasses import dataclass

from interpret.stages.curve import Floats, points
from office.present.chart_model import Point, Role, Series, thinned


@dataclass(frozen=True, slots=True)
class Scale:
    """An axis, with the unit that its values are worked in. The chart converts them for display."""

    label: str
    unit: str = ""
    log: bool = False
    inverted: bool = False
    from_zero: bool = False


def from_zero(label: str, unit: str = "") -> Scale:
    return Scale(label, unit, from_zero=True)


def downward(label: str, unit: str) -> Scale:
    """An axis of depth or settlement, which runs down from zero."""
    return Scale(label, unit, inverted=True, from_zero=True)


DEPTH = downward("Depth", "m")


def line(label: str, x: Floats, y: Floats, role: Role = "measured") -> Series:
    return Series(label, thinned(points(x, y)), "line", role)


def dots(label: str, x: Floats, y: Floats, role: Role = "measured") -> Series:
    return Series(label, thinned(points(x, y)), "points", role)


def marked(label: str, point: Point | None) -> tuple[Series, ...]:
    """The series that marks a result on a curve, if there is a result."""
    return (Series(label, (point,), "points", "result"),) if point else ()
