"""The sheet of a volume-stepped test or a continuous log."""

from office.exports.report import sheet_parts as parts
from office.exports.report.blocks import (
    Block,
    beside,
    chart_block,
    chart_rows,
    height_of,
    pairs_table,
)
from office.exports.report.pages import Report
from office.exports.report.readings import readings
from office.present.charts import charts_of
from office.present.descriptions import particulars
from office.review.assessment import Assessment

_CURVE_SHARE = 0.56
_CURVE_PT, _SMALL_PT = (170.0, 290.0), (115.0, parts.SMALL_CHART_PT)  # the least and most heights


def volume_sheet(
    report: Report, assessment: Assessment, calibrations: parts.Numbered, foot: Block
) -> Block:
    """The charts take the room that the text leaves, so that most tests fill one page."""
    test, results, unit, room = assessment.test, assessment.results, report.unit, report.width
    left = _CURVE_SHARE * room
    charts = charts_of(assessment, unit, report.project.curve_axis)
    curve = charts["curve"]
    small = [charts[name] for name in ("limit", "loops", "creep") if charts[name].series]
    head = pairs_table(particulars(test).items(), room)
    figures = parts.results_tables(results, unit, room - left, working=[])
    notes = parts.notes(assessment, calibrations, unit, room)
    rest = readings(assessment, unit, room)
    rest += parts.continuous_results(results, charts, unit, room)
    rest += foot

    least = max(_CURVE_PT[0], height_of(figures))
    spare = report.room_under(test.label) - 9 - height_of(head + notes)
    if spare - height_of(rest) >= least + _SMALL_PT[0] * bool(small):  # it all fits on one page
        spare -= height_of(rest)
    small_pt = bool(small) * max(min(0.38 * spare, _SMALL_PT[1], spare - least), _SMALL_PT[0])
    curve_pt = min(max(spare - small_pt, _CURVE_PT[0]), _CURVE_PT[1]) if curve.series else 80
    return [
        *head,
        *beside((left, chart_block(curve, left - 4, curve_pt)), (room - left, figures)),
        *chart_rows(small, room, small_pt, across=max(len(small), 2)),
        *notes,
        *rest,
    ]
