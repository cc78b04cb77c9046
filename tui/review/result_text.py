"""A test's results as rows of text: the title's badges, the side panel, and the Notes view."""

from collections.abc import Iterator
from itertools import zip_longest

from interpret.results import Results
from office.present.change_wording import NAMES, indices_text, span_text
from office.present.descriptions import corrections_text, correlation_line, described_figures
from office.present.figures import (
    ABSENT,
    METHOD_NAMES,
    RANGE_LABEL,
    continuous_figures,
    figures,
    stress_text,
    value_with_unit,
)
from office.present.site_record import borehole_facts, field_test_facts, time_text, value_text
from office.review.assessment import Assessment
from tui.widgets.scrolling import paragraph
from tui.widgets.text_canvas import SIMULATED, Row, fitted

_RANGES_BESIDE_FROM = 54  # columns
_MOST_LOOPS = 6  # the view of the loops has them all


def badges(assessment: Assessment) -> Row:
    test = assessment.test
    found: Row = (SIMULATED,) if test.setup.simulated else ()
    if test.status != "complete":
        found += ((f" {test.status.upper()} ", "bad_block"),)
    if test.check:
        found += ((" Checked ", "good_block"),)
    word = (test.review_state or "not reviewed").capitalize()
    return (*found, (f" {word} ", "good_block" if test.acceptance else "warn_block"))


def panel(results: Results, automatic: Results, unit: str, title: str, width: int) -> list[Row]:
    return [*_compared(results, automatic, unit, width, title), (), *cautions(results, unit, width)]


def _compared(results: Results, automatic: Results, unit: str, width: int, title: str) -> list[Row]:
    """The results beside the automatic ones. A star marks each value that differs."""
    wide = width >= _RANGES_BESIDE_FROM
    label_width, range_width = (14, width - 34) if wide else (width - 20, 0)

    def line(label: str, now: str, auto: str, spread: str = "") -> Row:
        return (
            (fitted(label, label_width), "text"),
            (f"{now:>9}{' ' if now == auto else '*'} ", "bold" if now == auto else "warn"),
            (f"{spread:{range_width}}{auto:>9}", "muted"),
        )

    head = (
        f"{unit:{label_width}}{title:>9}  {RANGE_LABEL.capitalize() * wide:{range_width}}Automatic"
    )
    rows: list[Row] = [((head, "accent"),)]
    before = figures(automatic, unit)
    for key, figure in figures(results, unit).items():
        auto = before[key].text if key in before else ABSENT
        rows.append(line(figure.label, figure.text, auto, figure.range_text if wide else ""))
        if figure.range_text and not wide:
            rows.append(((f" range {figure.range_text}", "muted"),))
    loops = list(zip_longest(results.loops, automatic.loops))[: _MOST_LOOPS if wide else 0]
    for number, pair in enumerate(loops, 1):
        for leg in ("unload", "reload"):
            moduli = (stress_text(getattr(loop, f"{leg}_kpa", None), unit) for loop in pair)
            rows.append(line(f"Loop {number} {leg}", *moduli))
    both = (results, automatic)
    rows.append(line("pL by", *(_method(each) for each in both)))
    for key in ("elastic", "fitted", "contact")[: 3 if wide else 2]:
        rows.append(line(NAMES[key], *(span_text(getattr(each, key)) for each in both)))
    if results.poisson != automatic.poisson or wide:
        rows.append(line("ν", *(f"{each.poisson:g}" for each in both)))
    return rows


def cautions(results: Results, unit: str, width: int) -> list[Row]:
    """Quality flags with their advice, warnings, and why EM or pL is missing."""
    rows: list[Row] = []
    for flag in results.flags:
        rows += paragraph(f"{flag.message} {flag.advice}", width, "bad", "! ")
    for warning in results.warnings:
        rows += paragraph(warning, width, "warn", "! ")
    shown, said = figures(results, unit), {"", *(flag.message for flag in results.flags)}
    for figure in (shown["em_kpa"], shown["pl_kpa"]):
        if figure.value is None and figure.note not in said:
            rows += paragraph(f"No {figure.label}: {figure.note}", width, "text", "– ")
    return rows


def notes(assessment: Assessment, unit: str, width: int) -> list[Row]:
    results = assessment.results
    borehole = borehole_facts(assessment.test.site, assessment.test.length_unit)
    sections = {
        "Flags and warnings": cautions(results, unit, width)
        or paragraph("None.", width, lead="  "),
        "Results": _listed(_results(results, unit), width),
        "Correlations: estimates, not measurements": _listed(_correlations(results, unit), width),
        "Test": _listed(_facts(assessment, unit), width),
        "Borehole": _listed((f"{label}: {text}" for label, text in borehole), width),
    }
    rows: list[Row] = []
    for heading, lines in sections.items():
        rows += [((heading, "accent"),), *lines, ()] if lines else []
    return rows[:-1]


def _listed(sentences: Iterator[str], width: int) -> list[Row]:
    return [row for each in sentences for row in paragraph(each, width, lead="· ")]


def _method(results: Results) -> str:
    return METHOD_NAMES.get(results.pl_method or "", ABSENT).removeprefix("double ")


def _results(results: Results, unit: str) -> Iterator[str]:
    continuous = ((each, each.note) for each in continuous_figures(results, unit) if each.note)
    for each, how in (*described_figures(results, unit), *continuous):
        said = (value_with_unit(each), each.range_text and f"{RANGE_LABEL} {each.range_text}", how)
        yield f"{each.label}: {'; '.join(part for part in said if part)}"


def _correlations(results: Results, unit: str) -> Iterator[str]:
    yield from (correlation_line(each, unit) for each in results.correlations)
    if "soil" in results.absent:
        yield results.absent["soil"]


def _facts(assessment: Assessment, unit: str) -> Iterator[str]:
    test = assessment.test
    setup, picks = test.setup, test.picks
    facts = {
        "Review": assessment.review_status,
        "Status": test.status + (", simulated" if setup.simulated else ""),
        "Checked": test.check and f"by {test.check.author}, {time_text(test.check.made_at)}",
        **dict(field_test_facts(test)),
        "From": setup.source,
        "Protocol": setup.protocol.get("name"),
        "Readings": f"{len(test.readings)}. {corrections_text(test, unit)}",
        NAMES["excluded"]: picks.excluded and indices_text(picks.excluded),
        NAMES["soil"]: picks.soil,
        **{
            NAMES[key]: "not known"
            if (value := getattr(setup, key)) is None
            else value_text(key, value, test.length_unit)
            for key in ("depth_m", "gauge_height_m", "probe_volume_cm3")
        },
    }
    return (f"{label}: {text}" for label, text in facts.items() if text)
