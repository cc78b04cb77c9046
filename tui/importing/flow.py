"""The steps of an import: choose a file, check it on the import screen, and add it to the job."""

from functools import partial

from textual.app import App

from acquisition.job.store import Job
from office.readers.files import is_job
from office.readers.importing import Source, add_sources, report_lines
from tui.importing.plan import Plan
from tui.importing.questions import SUFFIXES
from tui.importing.screen import ImportScreen
from tui.widgets.base_screen import in_background
from tui.widgets.dialogs import Confirm, Notice
from tui.widgets.file_chooser import choose_file


async def import_files(app: App[int], job: Job) -> bool:
    """Whether the job has changed. Run it in a worker; it may raise InputError."""
    path = await choose_file(app, "Import a file", (*SUFFIXES, ".db"))
    if path is None:
        return False
    source: Source | None
    if is_job(path):
        question = Confirm(f"Merge the job {path.name} into this one?", "It cannot be undone.")
        source = Source(path, None) if await app.push_screen_wait(question) else None
    else:
        plan = await in_background(app, "Reading the file…", partial(Plan, path))
        source = await app.push_screen_wait(ImportScreen(job, plan))
    if source is None:
        return False
    (outcomes,) = add_sources(job, [source], lambda done, total: None)
    await app.push_screen_wait(Notice(report_lines(source, outcomes)[0], "Imported"))
    return bool(outcomes["added"] or outcomes["updated"]) or source.tests is None
