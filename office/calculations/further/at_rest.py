"""The horizontal stress and the pore pressure in the ground before the test."""

from collections.abc import Mapping

from office.calculations.calculation import Calculation
from office.calculations.wall_curve import needed
from office.review.assessment import Assessment


def pore_at_rest(assessment: Assessment, fixed: Mapping[str, float]) -> tuple[float | None, str]:
    """u0 in kPa, or None if nothing gives it, and where it came from."""
    if "pore_kpa" in fixed:
        return fixed["pore_kpa"], "fixed"
    test = assessment.test
    if test.readings and test.readings[0].pore_kpa is not None:
        return test.readings[0].pore_kpa, "the first reading"
    return test.site.overburden.water_kpa(test.setup.depth_m), "from the borehole's groundwater"


def at_rest(
    calculation: Calculation, assessment: Assessment, fixed: Mapping[str, float]
) -> tuple[float, float]:
    """p0 and u0 in kPa, each written into the calculation."""
    p0_kpa = fixed.get("p0_kpa") or needed(assessment.results, "p0_kpa", "p0")
    source = "at contact" if assessment.results.p0_method == "contact" else "at rest"
    source = "fixed" if "p0_kpa" in fixed else source
    calculation.row("Horizontal stress p0", p0_kpa, "kPa", source, "p0_kpa")
    pore_kpa, source = pore_at_rest(assessment, fixed)
    if pore_kpa is None:
        pore_kpa, source = 0.0, "assumed"
        calculation.assume(
            "There is no pore pressure. Under the water table, give the borehole's groundwater "
            "or fix pore_kpa."
        )
    calculation.row("Pore pressure u0", pore_kpa, "kPa", source, "pore_kpa")
    return p0_kpa, pore_kpa
