"""The soils whose cavity expansion fits a test, by Mecsi's method."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict

import numpy as np

from interpret.common.errors import InputError
from interpret.further.cavity import REFERENCE_KPA, limit_stress_kpa, wall_strain
from interpret.further.inverse import (
    FAMILY_MARGIN,
    MAX_EXPONENT,
    MAX_FRICTION_DEG,
    Fit,
    Loading,
    family,
)
from interpret.stages.curve import Floats
from office.calculations.calculation import Calculation
from office.calculations.chart_parts import points_of
from office.calculations.further.at_rest import at_rest
from office.calculations.further.cavity_plots import each_reading, round_the_probe
from office.calculations.wall_curve import wall_curve
from office.present.charts import Axis, Chart, Point, Role, Series, thinned
from office.review.assessment import Assessment

_SOURCE = "Mecsi (2013), equations 9 to 23"
_LEAST_STRAIN = 0.005  # at less, an error in the contact volume would dominate the reading's E0
_MOST_READINGS = 120
_POOR_SCATTER = 0.1
_PARAMETERS = {
    "cohesion_kpa": ("Cohesion c", "kPa"),
    "e0_kpa": ("E0 at {reference}", "kPa"),
    "friction_deg": ("Friction φ", "°"),
    "exponent": ("Exponent a", ""),
}


def work_out(calculation: Calculation, assessment: Assessment, fixed: Mapping[str, float]) -> None:
    calculation.section("Best fit", _SOURCE)
    p0_kpa, pore_kpa = at_rest(calculation, assessment, fixed)
    if p0_kpa <= max(pore_kpa, 0):
        raise InputError(
            f"p0 of {calculation.text(p0_kpa, 'kPa')} leaves no effective stress over a pore "
            f"pressure of {calculation.text(pore_kpa, 'kPa')}; fix p0_kpa or pore_kpa."
        )
    curve = thinned(wall_curve(assessment, p0_kpa), _MOST_READINGS)
    used = [(strain, p) for strain, p in curve if strain >= _LEAST_STRAIN and p > p0_kpa]
    strains, pressures_kpa = np.array(used).reshape(-1, 2).T
    loading = Loading(p0_kpa - pore_kpa, pressures_kpa - pore_kpa, strains)
    held = {name: fixed[name] for name in _PARAMETERS if name in fixed}
    fits = family(loading, held)
    calculation.row("Readings fitted", len(used), key="readings")
    _best(calculation, fits[0], loading, held)
    calculation.chart(_fit_chart(fits, loading, pore_kpa), "%", "kPa")
    _family(calculation, fits)
    each_reading(calculation, fits[0].model, loading)
    round_the_probe(calculation, fits[0].model, loading)
    calculation.assume("The soil drains: the pore pressure stays at u0. For clay, fix φ at 0.")


def _best(calculation: Calculation, fit: Fit, loading: Loading, held: Mapping[str, float]) -> None:
    model, reference = fit.model, calculation.text(REFERENCE_KPA, "kPa")
    for key, (label, unit) in _PARAMETERS.items():
        note = "fixed" if key in held else "fitted"
        calculation.result(label.format(reference=reference), getattr(model, key), unit, note, key)
    note = "root mean square of the misfit in strain"
    calculation.result("Scatter of E0", 100 * fit.scatter, "%", note, "scatter_percent")
    limit_kpa = limit_stress_kpa(model, loading.p0_kpa)
    note = "effective; σH/ξ + σu, for a vertical stress equal to σH"
    calculation.row("Limit stress", limit_kpa, "kPa", note, "limit_stress_kpa")
    if past := int((loading.pressures_kpa > limit_kpa).sum()):
        calculation.warn(
            f"{past} readings lie past the limit stress, where the model is too stiff."
        )
    if fit.scatter > _POOR_SCATTER:
        calculation.warn("The model fits this curve poorly; do not rely on these parameters.")
    if "friction_deg" not in held and model.friction_deg < 1:
        calculation.warn(
            "A curve that flattens draws the fit to φ = 0, whatever the soil; "
            "in sand, fix cohesion_kpa."
        )
    for key, most in (("friction_deg", MAX_FRICTION_DEG), ("exponent", MAX_EXPONENT)):
        if key not in held and getattr(model, key) >= 0.999 * most:
            calculation.warn(f"The best fit has {key} at the end of its range; fix a parameter.")


def _family(calculation: Calculation, fits: Sequence[Fit]) -> None:
    ordered = sorted(fits, key=lambda fit: (fit.model.friction_deg, fit.model.exponent))
    calculation.values["family"] = [
        {**asdict(fit.model), "scatter_percent": 100 * fit.scatter} for fit in ordered
    ]
    if len(fits) == 1:
        return
    calculation.section(f"Soils that fit within {100 * FAMILY_MARGIN:g} points of scatter")
    models = [fit.model for fit in ordered]
    rows = [
        (model.friction_deg, model.cohesion_kpa, model.exponent, model.e0_kpa, 100 * fit.scatter)
        for model, fit in zip(models, ordered, strict=True)
    ]
    calculation.table(("φ (°)", ("c", "kPa"), "a", ("E0", "kPa"), "Scatter (%)"), rows)
    calculation.result("Soils that fit", len(fits), "", "the best among them")
    best = rows[ordered.index(fits[0])]
    for column, label, unit in ((0, "φ", "°"), (3, "E0", "kPa")):
        series = (
            Series("Family", tuple((row[column], row[1]) for row in rows), "points"),
            Series("Best fit", ((best[column], best[1]),), "points", "picked"),
        )
        axes = Axis(label), Axis("c", from_zero=True)
        calculation.chart(Chart(f"Soils that fit: c and {label}", *axes, series), unit, "kPa")
    calculation.warn(
        f"The answer is not unique: {len(fits)} soils fit about as well. "
        "Fix a parameter that you know from another test."
    )


def _fit_chart(fits: Sequence[Fit], loading: Loading, pore_kpa: float) -> Chart:
    grid_kpa = np.linspace(loading.p0_kpa, loading.pressures_kpa.max(), 60)

    def points(strains: Floats, effective_kpa: Floats) -> tuple[Point, ...]:
        return points_of(100 * strains, effective_kpa + pore_kpa)

    def curve(fit: Fit, role: Role) -> Series:
        label = f"φ = {fit.model.friction_deg:.0f}°, a = {fit.model.exponent:.2f}"
        strains = wall_strain(fit.model, loading.p0_kpa, grid_kpa)
        return Series(label, points(strains, grid_kpa), "line", role)

    others = sorted(fits[1:], key=lambda fit: (fit.model.friction_deg, fit.model.exponent))
    extremes = others[:1] + others[1:][-1:]
    limit_kpa = np.full(2, limit_stress_kpa(fits[0].model, loading.p0_kpa))
    limit = points(np.array([0, loading.strains.max()]), limit_kpa)
    in_view = limit_kpa[0] < 1.3 * grid_kpa[-1]
    series = (
        *([Series("Limit stress", limit, "line", "construction")] if in_view else []),
        *(curve(fit, "alternative") for fit in extremes),
        curve(fits[0], "fit"),
        Series("Readings", points(loading.strains, loading.pressures_kpa), "points"),
    )
    axes = Axis("Radial strain from p0", from_zero=True), Axis("Pressure")
    return Chart("Model and readings", *axes, series)
