"""The parts that the sheets of volume-stepped and Ménard tests share."""

from collections.abc import Mapping

from acquisition.records import Calibration
from interpret.results import Results
from office.exports.report.blocks import (
    Block,
    chart_rows,
    heading,
    kept_together,
    labelled_table,
    table,
)
from office.present import descriptions
from office.present.chart_model import Chart
from office.present.figures import (
    power_law_text,
    secant_text,
)
from office.present.site_record import TEST_LABELS, stratum_text
from office.review.assessment import Assessment

SMALL_CHART_PT = 160.0
Numbered = Mapping[str, tuple[int, Calibration]]  # the report's calibrations, by uid


def results_tables(results: Results, unit: str, room: float, working: Block) -> Block:
    """The table of results, then any `working` that the sheet shows, then the loops."""
    block = table(descriptions.result_rows(results, unit), [1.15, 1.15, 2.7], room, "brl") + working
    if results.loops:
        headings = ["Loop", f"Range ({unit})", "Unload", "Reload", "Whole"]
        rows = [headings, *descriptions.loop_rows(results, unit)]
        block += heading(f"Loop moduli E ({unit})", room)
        block += table(rows, [0.66, 1.5, 1, 1, 1], room, "lrrrr", size=6.8)
    return block


def continuous_results(results: Results, every: dict[str, Chart], unit: str, room: float) -> Block:
    """Each loop's power law of stiffness, and the charts of the continuous curve."""
    charts = [every[name] for name in ("stiffness", "friction", "unloading") if every[name].series]
    if not charts:
        return []
    block = heading("From the continuous curve", room)
    if any(loop.power_law for loop in results.loops):
        rows = [["Loop", "Stiffness G = α·γ^(β − 1)", "Secant shear modulus"]]
        for number, loop in enumerate(results.loops, 1):
            rows.append([str(number), power_law_text(loop, unit), secant_text(loop, unit)])
        block += table(rows, [0.6, 5, 5], room)
    block += chart_rows(charts, room, SMALL_CHART_PT + 20, across=max(len(charts), 2))
    return kept_together(block)


def notes(assessment: Assessment, calibrations: Numbered, unit: str, room: float) -> Block:
    test, results = assessment.test, assessment.results
    used = ", ".join(
        f"C{calibrations[each.uid][0]} {each.kind} ({'pass' if each.passed else 'FAIL'})"
        for each in test.setup.calibrations
    )
    by_source: dict[str, list[str]] = {}
    for each in results.correlations:
        text = f"{each.label}: {descriptions.correlation_text(each, unit)}"
        by_source.setdefault(each.source, []).append(text)
    estimates = " ".join(f"{'; '.join(found)} ({source})." for source, found in by_source.items())
    depth_m = test.setup.depth_m
    strata = (
        s for s in test.site.strata if depth_m is not None and s.top_m <= depth_m < s.bottom_m
    )
    calibrated = used and f" Calibrations: {used}."
    texts = {
        "Ground": "\n".join(stratum_text(stratum, test.length_unit)[1] for stratum in strata),
        TEST_LABELS["stop_reason"]: test.stop_reason,
        "Remarks": "\n".join(descriptions.remarks(assessment, unit) or ["No warnings."]),
        "Review": descriptions.review_record(assessment, unit),
        "Corrections": descriptions.corrections_text(test, unit) + calibrated,
        "Estimates": estimates and f"Empirical, not measured. {estimates}",
    }
    return labelled_table(texts.items(), room, 7.3, size=6.8)
