"""B, ω and ch from the pore pressure in a hold, by Monnet and Boutonnier's method."""

from collections import Counter
from collections.abc import Mapping, Sequence
from math import sqrt

import numpy as np

from interpret.common.errors import InputError
from interpret.common.units import MINUTES_A_YEAR
from interpret.further import consolidation as theory
from interpret.further.consolidation import Decay, History
from office.calculations.calculation import Calculation
from office.calculations.chart_parts import points_of
from office.calculations.further.at_rest import pore_at_rest
from office.calculations.further.consolidation_plots import decay_chart, loading_chart, one_load
from office.present.charts import Axis, Chart, Series
from office.review.assessment import Assessment

_SOURCE = "Monnet and Boutonnier, Study of the consolidation using a pressuremeter apparatus"
_STRAIGHT_R2 = 0.98
_STEADY = 0.05  # a wall pressure that changes by less of the excess hardly affects ch
_HIGHEST_B = 1.1  # B cannot exceed 1, but the two sensors have noise


def work_out(calculation: Calculation, assessment: Assessment, fixed: Mapping[str, float]) -> None:
    held = _hold(calculation, assessment)
    pore_kpa, source = pore_at_rest(assessment, fixed)
    if pore_kpa is None:
        raise InputError("The first reading has no pore pressure to give u0; fix pore_kpa.")
    calculation.section("Coefficient of consolidation", _SOURCE)
    calculation.row("Pore pressure at rest u0", pore_kpa, "kPa", source, "pore_kpa")
    hold = _history(assessment, held, pore_kpa, "held_s")
    if hold.excess_kpa.max() < theory.LEAST_EXCESS_KPA:
        raise InputError(
            f"The hold has under {calculation.text(theory.LEAST_EXCESS_KPA, 'kPa')} of excess "
            "pore pressure; the soil drains freely, or the sensor or u0 is wrong."
        )
    decay = theory.fit_decay(hold)
    omega = decay.omega_per_s
    calculation.chart(decay_chart(hold, decay), "min", "kPa")
    b = _skempton_b(calculation, assessment, pore_kpa, omega, fixed)
    note = f"slope of ln(excess), {decay.fitted.sum()} readings, r² = {decay.r2:.4f}"
    calculation.result("Decay rate ω", omega, "1/s", note, "omega_per_s")
    calculation.values["r2"] = decay.r2
    if decay.r2 < _STRAIGHT_R2:
        calculation.warn("The decay is not straight on a log axis; check u0, or hold for longer.")

    reach = fixed.get("reach", theory.REACH)
    radius_m = _radius_m(calculation, assessment, np.array(held)[decay.fitted].tolist(), fixed)
    calculation.row("Reach Ld", reach, "radii", "no excess lies beyond it", "reach")
    root = theory.first_root(reach) / radius_m
    calculation.row("λ", root, "1/m", "first root of equation 32", "lambda_per_m")
    ch = theory.coefficient_m2_per_s(omega, radius_m, reach)
    calculation.result("ch", ch, "m²/s", "ω/λ²", "ch_m2_per_s")
    calculation.result("ch", ch * (60 * MINUTES_A_YEAR), "m²/year", "")
    if "reach" not in fixed:
        calculation.assume(
            f"The excess reaches {reach:g} radii, as in the paper; ch depends on it."
        )
    _relaxation(calculation, hold, decay, b, ch)

    one_load(calculation, hold, decay, reach)
    if b is not None:
        _several_loads(calculation, assessment, held, pore_kpa, b, omega)


def _hold(calculation: Calculation, assessment: Assessment) -> list[int]:
    """The indices of the readings in the longest hold, including the one that starts it."""
    readings = assessment.test.readings
    timed = _usable(assessment, range(len(readings)), "held_s")
    holds = Counter(readings[i].step for i in timed if readings[i].kind == "dissipation")
    if not holds:
        raise InputError(
            "The test has no dissipation hold; run the dissipation protocol with a pore sensor."
        )
    if len(holds) > 1:
        calculation.assume(f"Of {len(holds)} holds, the one with the most readings is used.")
    step = holds.most_common(1)[0][0]
    kinds = ("dissipation",) if step is None else ("load", "dissipation")
    return [i for i in timed if readings[i].step == step and readings[i].kind in kinds]


def _usable(assessment: Assessment, indices: range, clock: str) -> list[int]:
    readings, parts = assessment.test.readings, assessment.results.parts
    return [
        i
        for i in indices
        if parts[i] != "excluded"
        and None not in (readings[i].pore_kpa, getattr(readings[i], clock))
    ]


def _history(assessment: Assessment, indices: list[int], pore_kpa: float, clock: str) -> History:
    readings, curve = assessment.test.readings, assessment.results.curve
    rows = [(getattr(readings[i], clock), curve[i][1], readings[i].pore_kpa) for i in indices]
    times_s, pressures_kpa, pores_kpa = np.array(rows, dtype=float).reshape(-1, 3).T
    return History(times_s, pressures_kpa, pores_kpa - pore_kpa)


def _skempton_b(
    calculation: Calculation,
    assessment: Assessment,
    pore_kpa: float,
    omega: float,
    fixed: Mapping[str, float],
) -> float | None:
    b, note = fixed.get("skempton_b"), "fixed"
    if b is None:
        first, last = assessment.results.elastic or (0, -1)
        steps = _usable(assessment, range(first, last + 1), "time_s")
        loading = _history(assessment, steps, pore_kpa, "time_s")
        b = theory.skempton_b(loading, omega)
        note = "δu/δp over the elastic range"
        if b is None or not 0 < b <= _HIGHEST_B:
            b, note = None, "the elastic range gives none between 0 and 1"
        else:
            calculation.chart(loading_chart(loading, b, omega), "kPa", "kPa")
    calculation.result("Skempton's B", b, "", note, "skempton_b")
    return b


def _relaxation(
    calculation: Calculation, hold: History, decay: Decay, b: float | None, ch: float
) -> None:
    moved = float(np.ptp(hold.pressures_kpa) / hold.excess_kpa.max())
    if moved <= _STEADY:
        return
    omega = theory.omega_under_moving_pressure(hold, decay, 1.0 if b is None else b)
    other = "drainage could not be told from it"
    if omega:
        other = f"ch would be {calculation.text(ch * omega / decay.omega_per_s, 'm²/s')}"
    calculation.warn(
        f"The method takes the wall pressure as steady, but it moved by {moved:.0%} of the excess. "
        f"If the pore pressure followed it, {other}. A pressure hold avoids this."
    )


def _radius_m(
    calculation: Calculation,
    assessment: Assessment,
    fitted: Sequence[int],
    fixed: Mapping[str, float],
) -> float:
    setup = assessment.test.setup
    if "radius_mm" in fixed:
        radius_mm, note = fixed["radius_mm"], "fixed"
    elif setup.probe_diameter_mm and setup.probe_volume_cm3:
        volume_cm3 = np.mean([assessment.results.curve[i][0] for i in fitted])
        radius_mm = setup.probe_diameter_mm / 2 * sqrt(1 + volume_cm3 / setup.probe_volume_cm3)
        diameter = calculation.text(setup.probe_diameter_mm, "mm")
        note = f"a {diameter} probe holding {volume_cm3:.0f} cm³"
    else:
        raise InputError("The probe's size is not known; fix radius_mm, its radius in the hold.")
    calculation.row("Cavity radius a", radius_mm, "mm", note, "radius_mm")
    return radius_mm / 1000


def _several_loads(
    calculation: Calculation,
    assessment: Assessment,
    held: list[int],
    pore_kpa: float,
    b: float,
    omega: float,
) -> None:
    p0_kpa = assessment.results.p0_kpa
    indices = _usable(assessment, range(held[-1] + 1), "time_s")
    if p0_kpa is None or len(indices) < 2:
        return
    test = _history(assessment, indices, pore_kpa, "time_s")
    loads_kpa = np.maximum(test.pressures_kpa - max(p0_kpa, test.pressures_kpa[0]), 0)
    in_hold = np.isin(indices, held)
    loads_kpa[in_hold] = loads_kpa[in_hold.argmax()]  # steady, as the fit took it
    degrees = 100 * theory.degree_under_loads(test.times_s, loads_kpa, omega)
    calculation.section("Degree of consolidation under the test's own loads")
    note = "each step's U, weighted by its size"
    key = "degree_under_loads_percent"
    calculation.row("U at the end of the hold", float(degrees[-1]), "%", note, key)
    minutes = test.times_s / 60
    model_kpa = b * theory.undissipated_kpa(test.times_s, loads_kpa, omega)
    series = (
        Series("Model", points_of(minutes, model_kpa), "line", "fit"),
        Series("Readings", points_of(minutes, test.excess_kpa), "points"),
    )
    time = Axis("Time in the test (min)")
    calculation.chart(Chart("Excess at the wall", time, Axis("Excess"), series), y_unit="kPa")
    curve = Series("", points_of(minutes, degrees), "line", "fit")
    calculation.chart(Chart("Consolidation under all loads", time, Axis("U (%)"), (curve,)))
