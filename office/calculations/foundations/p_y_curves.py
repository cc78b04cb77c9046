"""The p–y curves of a pile's ground: the standard's, or those from each test's whole curve."""

from collections.abc import Callable
from functools import partial

from interpret.common.errors import InputError
from interpret.foundations import p_y as method
from interpret.foundations.ground import Layer, Profile
from interpret.foundations.p_y import Curve, Duration
from interpret.foundations.settlement import REFERENCE_WIDTH_M, layer_alpha
from interpret.foundations.springs import Spring
from interpret.stages.curve import Floats
from office.calculations.calculation import Calculation, Heading
from office.calculations.foundations.keys import Values
from office.calculations.foundations.layers import warn_of_typed_values
from office.calculations.sources import BOTH_IMPLEMENTATIONS, ROBERTSON
from office.present.charts import Axis, Chart, Mark, Series

CurveOf = Callable[[Layer], Curve]

_MOST_CURVES_DRAWN = 5
_DEPTHS: dict[str, Heading] = {"top_m": ("Top", "m"), "bottom_m": ("Bottom", "m")}
_STANDARD_COLUMNS: dict[str, Heading] = _DEPTHS | {
    "em_kpa": ("EM", "kPa"),
    "alpha": "α",
    "pf_net_kpa": ("p*f", "kPa"),
    "slope_kpa": ("K", "kPa"),
    "limit_kn_per_m": ("pu", "kN/m"),
    "yield_mm": ("pu/K", "mm"),
}
_POINT_COLUMNS = _DEPTHS | {"y_mm": ("y", "mm"), "p_kn_per_m": ("p/r", "kN/m")}


def springs(
    calculation: Calculation, given: Values, layers: Profile
) -> tuple[list[Spring], Floats]:
    """Writes the curves out. Gives the springs, and the depths of the ends of their slices."""
    if "duration" not in given:
        calculation.assume('The load on the p–y curves is lasting; else set duration = "short".')
    rule = _whole if given.get("method") == "curve" else _standard
    curve_of, widths, at_surface = rule(calculation, given, layers, given.get("duration", "long"))
    critical_m = widths * given["diameter_m"]
    note = f"{widths}·B; r rises from {at_surface:.3g} at the surface to 1 at zc"
    calculation.row("Critical depth zc", critical_m, "m", note, "p_y_critical_depth_m")
    r_at = partial(method.surface_factor, critical_m=critical_m, at_surface=at_surface)
    _chart(calculation, layers, curve_of, r_at)
    return method.springs_of(layers, curve_of, r_at)


def _standard(
    calculation: Calculation, given: Values, layers: Profile, duration: Duration
) -> tuple[CurveOf, int, float]:
    """Each layer's curve, zc/B, and r at the surface."""
    for key in given.keys() & {"factor", "surface_factor"}:
        raise InputError(f'{key} is for the whole test curve; add method = "curve" to [p_y].')
    calculation.section("p–y curves", f"NF P94-262, annex I, {BOTH_IMPLEMENTATIONS}")
    curve_of = partial(method.standard_curve, diameter_m=given["diameter_m"], duration=duration)
    rows = []
    for layer, curve in zip(layers, map(curve_of, layers), strict=True):
        yield_m, limit = curve.moves_m[0], curve.reactions_kn_per_m[0]
        ground = layer.em_kpa, layer_alpha(layer), method.creep_pressure_kpa(layer)
        rows.append((layer.top_m, layer.bottom_m, *ground, limit / yield_m, limit, 1000 * yield_m))
    calculation.keyed_table("p_y_curves", _STANDARD_COLUMNS, rows)
    formula = (
        f"p = r·min(K·y, pu); pu = B·p*f; K = {6 if duration == 'long' else 12}·EM/((4/3)(B0/B)"
        f"(2.65·B/B0)^α + α), with B at least B0 = {calculation.text(REFERENCE_WIDTH_M, 'm')}"
    )
    calculation.row("Duration of the load", duration, "", formula)
    return curve_of, method.critical_widths(layers, given["diameter_m"]), 0.5


def _whole(
    calculation: Calculation, given: Values, layers: Profile, duration: Duration
) -> tuple[CurveOf, int, float]:
    """The same as `_standard` gives."""
    factor = given.get("factor", 1.0)
    at_surface = given.get("surface_factor", factor / 2) / factor
    if at_surface > 1:
        raise InputError("In [p_y], surface_factor exceeds factor, which holds at depth; lower it.")
    calculation.section("p–y curves from the whole of each test", ROBERTSON)
    warn_of_typed_values(calculation, layers)
    curve_of = partial(
        method.whole_curve, diameter_m=given["diameter_m"], duration=duration, factor=factor
    )
    rows = [
        (layer.top_m, layer.bottom_m, 1000 * move_m, reaction)
        for layer, curve in zip(layers, map(curve_of, layers), strict=True)
        for move_m, reaction in zip(curve.moves_m, curve.reactions_kn_per_m, strict=True)
    ]
    calculation.keyed_table("p_y_points", _POINT_COLUMNS, rows)
    formula = "p = r·f·B·(pressure − p0), at y = (ΔR/R0)·B" + "/2" * (duration == "short")
    calculation.row("Duration of the load", duration, "", formula)
    calculation.row("Factor f", factor, key="p_y_factor")
    if not {"factor", "surface_factor"} <= given.keys():
        calculation.warn(
            "Robertson's chart of f against depth is not built in. Unless they are given, factor "
            "is 1, as in the guide's Figure 29, and surface_factor is half of it, as in NF P94-262."
        )
    calculation.assume("Each p–y curve is flat past the end of its test, and past p*L.")
    return curve_of, method.ROBERTSON_WIDTHS, at_surface


def _chart(
    calculation: Calculation, layers: Profile, curve_of: CurveOf, r_at: Callable[[float], float]
) -> None:
    middles = [((e.top_m + e.bottom_m) / 2, curve_of(e)) for e in layers[:_MOST_CURVES_DRAWN]]
    drawn = [(0.0, middles[0][1]), *middles]
    last_mm, series, marks = 1500 * max(curve.moves_m[-1] for _, curve in drawn), [], []
    for depth_m, curve in drawn:
        pairs = zip(curve.moves_m, curve.reactions_kn_per_m, strict=True)
        points = [(0.0, 0.0), *((1000 * y, r_at(depth_m) * p) for y, p in pairs)]
        end = last_mm, points[-1][1]
        series.append(Series("", (*points, end), "line"))
        marks.append(Mark(calculation.units.depth(depth_m), end))
    axes = Axis("Deflection y", from_zero=True), Axis("Reaction p", from_zero=True)
    chart = Chart("p–y curves by depth", *axes, tuple(series), tuple(marks))
    calculation.chart(chart, "mm", "kN/m")
