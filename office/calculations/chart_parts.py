"""The axes, series and charts that several calculations draw."""

from interpret.stages.curve import Floats
from office.present.charts import Axis, Chart, Point, Series, thinned


def downward(label: str) -> Axis:
    """An axis of depth or settlement, which runs down from zero."""
    return Axis(label, inverted=True, from_zero=True)


def points_of(x: Floats, y: Floats) -> tuple[Point, ...]:
    return thinned(list(zip(x.tolist(), y.tolist(), strict=True)))


def depth_chart(title: str, label: str, values: Floats, depths_m: Floats) -> Chart:
    line = Series("", points_of(values, depths_m), "line")
    return Chart(title, Axis(label), downward("Depth"), (line,))


def marked(label: str, point: Point | None) -> tuple[Series, ...]:
    """The series that marks a result on a curve, if there is a result."""
    return (Series(label, (point,), "points", "result"),) if point else ()
