"""Choosing the rig that a job is run with."""

from pathlib import Path

from drivers.rig import Rig, load_rig
from tui.base_app import BaseApp
from tui.widgets.base_screen import showing_errors
from tui.widgets.dialogs import Choice
from tui.widgets.file_chooser import choose_file

_USUAL = Path("rig.toml")


async def choose_rig(app: BaseApp, current: Path | None) -> tuple[Rig, Path] | None:
    """Asks until a rig loads, or the user backs out."""
    while option := await Choice("Which rig?", _options(app, current)).show():
        async with showing_errors():
            if path := await _path_for(option, current):
                rig = load_rig(path)
                app.preferences.remember(app.preferences.rigs, path)
                return rig, path
    return None


async def _path_for(option: Path | str, current: Path | None) -> Path | None:
    from tui.rig.setup import SetupPage

    if isinstance(option, Path):
        return option
    if option == "open":
        return await choose_file("Open a rig file", ".toml")
    return await SetupPage(current if option == "edit" else None).show()


def _options(app: BaseApp, current: Path | None) -> list[tuple[str, Path | str]]:
    paths = dict.fromkeys([*map(Path, app.preferences.rigs), _USUAL.resolve()])
    known = [(f"{path.name}  in {path.parent}", path) for path in paths if path.is_file()]
    return [
        *([(f"Change or try {current.name}", "edit")] if current else []),
        *known[:5],
        ("Set up a new rig", "new"),
        ("Open a rig file", "open"),
        *([] if current else [("None: only review and export", "")]),
    ]
