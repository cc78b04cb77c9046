"""The questions before an export from the screen: what, in which format, and to where."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from acquisition.job.safe_writing import AlreadyExistsError
from acquisition.job.store import Job
from acquisition.records import Listing
from interpret.common.errors import InputError
from interpret.common.text import printable
from office.exports.formats import FORMATS, Exported
from office.exports.names import file_stem
from office.exports.request import chosen, usual_paper
from tui.base_app import BaseApp
from tui.job.project_form import choice_field
from tui.review.export_progress import Order, Progress, Scope
from tui.widgets.dialogs import Choice, Confirm, Notice
from tui.widgets.forms import Field, Form
from tui.widgets.typed_values import parse_path


async def export_tests(app: BaseApp, job: Job, test_id: int | None = None) -> None:
    """Take the user through an export. `test_id` is the test on show, if there is one."""
    try:
        listings, project = chosen(job, None, calibration_runs=False), job.project
        unit = job.stated_pressure_unit or app.unit
    except InputError as error:
        await app.push_screen_wait(Notice(str(error)))
        return
    if (scope := await _ask_scope(app, listings, test_id, project.length_unit)) is None:
        return
    formats = [(f"{name.upper():9}{each.description}", name) for name, each in FORMATS.items()]
    if (format := await app.push_screen_wait(Choice("Export as", formats))) is None:
        return
    options = {"unit": unit, "length_unit": project.length_unit}
    options |= {"curve_axis": project.curve_axis, "paper": usual_paper(project)}
    order: Order | None = Order(scope, format, _suggested(job, scope, format), options)
    problem = ""
    while order and (order := await app.push_screen_wait(_form(order, problem))):
        outcome = await _write(app, job, order)
        if isinstance(outcome, Exported):
            await app.push_screen_wait(Notice(_report(outcome), "Exported"))
            return
        problem = outcome


async def _ask_scope(
    app: BaseApp, listings: Sequence[Listing], test_id: int | None, length_unit: str
) -> Scope | None:
    tests = {each.id: Scope(each.label(length_unit), (each.id,)) for each in listings}
    boreholes: dict[str, list[int]] = {}
    for each in listings:
        boreholes.setdefault(each.borehole, []).append(each.id)
    another = Scope("", ())
    options = [(f"The whole job ({_count(len(tests))})", Scope("", None))]
    if test_id in tests:
        options.append((f"This test: {tests[test_id].name}", tests[test_id]))
    for name, ids in sorted(boreholes.items(), key=lambda item: test_id not in item[1]):
        if name:
            options.append((f"Borehole {name} ({_count(len(ids))})", Scope(name, tuple(ids))))
    if tests and test_id not in tests:
        options.insert(1, ("One test…", another))
    labelled = [(printable(label), scope) for label, scope in options]
    scope = await app.push_screen_wait(Choice("Export", labelled))
    if scope is another:
        each_test = [(printable(each.name), each) for each in tests.values()]
        return await app.push_screen_wait(Choice("Export one test", each_test))
    return scope


async def _write(app: BaseApp, job: Job, order: Order) -> Exported | str:
    """What was written, or why nothing was."""
    outcome = await app.push_screen_wait(Progress(job, order))
    if isinstance(outcome, AlreadyExistsError):
        question = Confirm(
            f"{order.path} exists already. Overwrite it?", "", "Overwrite", "Keep it"
        )
        if not await app.push_screen_wait(question):
            return "The old file was kept; choose another name."
        return await _write(app, job, replace(order, overwrite=True))
    return outcome if isinstance(outcome, Exported) else str(outcome)


def _form(order: Order, problem: str) -> Form[Order]:
    suffix = FORMATS[order.format].suffix
    label = "File" if suffix else "Folder"
    fields = [Field("path", label, str(order.path), lambda text: parse_path(text, suffix))]
    options, notes = FORMATS[order.format].options, [problem and f"! {problem}"]
    fields += [_option_field(key, order.options[key]) for key in options]
    if not options and (units := "{unit} and {length_unit}".format(**order.options)) != "kPa and m":
        notes.append(f"This format has metric units of its own, in place of {units}.")
    heading = printable(f"Export {order.scope.name or 'the job'} as {order.format.upper()}")

    def make(got: dict[str, Any]) -> Order:
        return replace(order, path=got.pop("path"), options=order.options | got)

    return Form(heading, fields, make, "\n".join(filter(None, notes)), "Export")


def _option_field(key: str, value: str) -> Field:
    if key == "paper":
        return Field(key, "Paper", value, hint="←→ choose", choices=("a4", "letter"))
    return replace(choice_field("pressure_unit" if key == "unit" else key, value), key=key)


def _suggested(job: Job, scope: Scope, format: str) -> Path:
    """Beside the job if that can be written. A borehole's name cannot lead anywhere else."""
    beside = job.path and os.access(job.path.parent, os.W_OK)
    folder = job.path.parent if job.path and beside else Path()
    suffix = FORMATS[format].suffix
    kind = {"job": "copy", "samples": "samples"}.get(format, "" if suffix else format)
    words = (job.path.stem if job.path else "job", scope.name and file_stem(scope.name), kind)
    return folder / ("-".join(filter(None, words)) + suffix)


def _count(tests: int) -> str:
    return f"{tests} test{'' if tests == 1 else 's'}"


def _report(exported: Exported) -> str:
    files = [path.resolve() for path in exported.files]
    wrote = f"{files[0]}" if len(files) == 1 else f"{len(files)} files in {files[0].parent}"
    return "\n\n".join([f"Wrote {wrote}", *exported.notes])
