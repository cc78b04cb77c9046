"""The calculation of a laterally loaded pile on p–y curves from the tests."""

from collections.abc import Sequence

import numpy as np

from interpret.common.errors import InputError
from interpret.foundations import p_y as method
from interpret.foundations.ground import Profile, between
from interpret.foundations.springs import Spring, State, state_at
from interpret.stages.curve import Floats
from office.calculations.calculation import Calculation
from office.calculations.chart_parts import depth_chart, marked, points_of
from office.calculations.foundations import p_y_curves
from office.calculations.foundations.keys import Values
from office.present.charts import Axis, Chart, Series

_FAILED_WIDTHS = 0.1  # the guide's ultimate load is the one at a deflection of B/10
_RESULTS = {
    "p_y_deflection_mm": ("Deflection on p–y curves", "mm"),
    "p_y_max_moment_knm": ("Greatest moment on p–y curves", "kN·m"),
    "p_y_max_moment_depth_m": ("Depth of that moment", "m"),
}


def work_out(
    calculation: Calculation, given: Values, profile: Profile, stiffness_knm2: float
) -> None:
    if not profile:
        raise InputError("[p_y] takes its curves from the ground; give layers or a job.")
    diameter_m, load_kn = given["diameter_m"], given["load_kn"]
    length_m = min(given["length_m"], profile[-1].bottom_m)
    if length_m < given["length_m"]:
        calculation.warn(
            f"The ground is known to {calculation.units.depth(length_m)}, so the p–y curves take "
            "the pile to end there. A longer pile would move less, but may bend more."
        )
    springs, ends_m = p_y_curves.springs(calculation, given, between(profile, 0, length_m))
    arm_m = None if given.get("head") == "fixed" else given.get("moment_knm", 0.0) / load_kn
    failed_m, path = _FAILED_WIDTHS * diameter_m, []
    for state in method.push(springs, stiffness_knm2, arm_m):
        path.append(state)
        if state.load_kn > load_kn and state.head_m > failed_m:
            break
    calculation.section("The pile on its p–y curves")
    loaded = state_at(path, load_kn)
    _load_and_deflection(calculation, path, failed_m, loaded)
    if loaded is None:
        reason = f"the ground gives way at {calculation.text(path[-1].load_kn, 'kN')}"
        calculation.not_safe(f"on the p–y curves, {reason}")
        for key, (label, unit) in _RESULTS.items():
            calculation.result(label, None, unit, reason, key)
        return
    _under_load(calculation, springs, ends_m, loaded)
    if loaded.head_m > failed_m:
        calculation.not_safe("on the p–y curves, the head moves more than B/10")
    calculation.assume(
        "The p–y curves are for one pile in level ground, and a load that is not cyclic. They "
        "leave out friction on the pile's sides and under its toe."
    )


def _load_and_deflection(
    calculation: Calculation, path: Sequence[State], failed_m: float, loaded: State | None
) -> None:
    heads_m, loads_kn = np.array([(each.head_m, each.load_kn) for each in path]).T
    steps_m = np.linspace(0, failed_m, 11)[1:]
    rows = list(
        zip((1000 * steps_m).tolist(), np.interp(steps_m, heads_m, loads_kn).tolist(), strict=True)
    )
    columns = {"deflection_mm": ("Deflection y0", "mm"), "load_kn": ("Load H", "kN")}
    calculation.keyed_table("p_y_load_deflection", columns, rows)
    note = "M0 grows in step with H"
    calculation.result("Load at B/10 on p–y curves", rows[-1][1], "kN", note, "p_y_ultimate_kn")
    steps_m = np.linspace(0, 1, 60) ** 2 * max(failed_m, loaded.head_m if loaded else 0.0)
    curve = Series("", points_of(1000 * steps_m, np.interp(steps_m, heads_m, loads_kn)), "line")
    point = marked("Under the load", (1000 * loaded.head_m, loaded.load_kn) if loaded else None)
    axes = Axis("Deflection of the head", from_zero=True), Axis("Load H", from_zero=True)
    calculation.chart(Chart("Load and deflection", *axes, (curve, *point)), "mm", "kN")


def _under_load(
    calculation: Calculation, springs: Sequence[Spring], ends_m: Floats, state: State
) -> None:
    moments_knm = method.moments_knm(springs, state, ends_m)
    index = int(np.argmax(np.abs(moments_knm)))
    found = 1000 * state.head_m, abs(float(moments_knm[index])), float(ends_m[index])
    for (key, (label, unit)), value in zip(_RESULTS.items(), found, strict=True):
        calculation.result(label, value, unit, "", key)
    yielding = np.abs(state.moves_m) > [each.moves_m[-1] for each in springs]
    yielded_m = float(np.diff(ends_m) @ yielding)
    calculation.row(
        "Length that has yielded", yielded_m, "m", "where the curve is flat", "p_y_yielded_m"
    )
    depths_m = np.array([each.depth_m for each in springs])
    for title, unit, values, at_m in (
        ("Deflection", "mm", 1000 * state.moves_m, depths_m),
        ("Bending moment", "kN·m", moments_knm, ends_m),
        ("Reaction", "kN/m", state.forces_kn / np.diff(ends_m), depths_m),
    ):
        calculation.chart(depth_chart(f"{title} on p–y curves", title, values, at_m), unit, "m")
