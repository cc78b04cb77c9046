"""The first screen. Whatever its items need is imported when they are chosen, to open quickly."""

from collections.abc import Iterable
from functools import partial
from pathlib import Path

from textual.widget import Widget

from tui.widgets.base_screen import in_background
from tui.widgets.block_letters import dots_across, lettered, scale_in
from tui.widgets.menu_page import Item, MenuPage
from tui.widgets.text_canvas import Panel, Row

_NAME = "PRESSUREMETER"


def _draw_name(width: int, height: int) -> list[Row]:
    scale = min(scale_in(height), width // dots_across(_NAME))
    return [((line, "accent"),) for line in lettered(_NAME, scale)] if scale else []


class HomePage(MenuPage[None]):
    DEFAULT_CSS = "HomePage #name { height: 12%; min-height: 3; max-height: 5; margin: 1 1 0 1; }"

    def __init__(self) -> None:
        super().__init__([("Q", "Quit")])

    def body(self) -> Iterable[Widget]:
        name = Panel(_draw_name, "name")
        name.show()
        yield name
        yield self.menu

    def redraw(self) -> None:
        recent = [Path(each) for each in self.app.preferences.jobs]
        items = [
            Item(str(number), path.name, partial(self._open_job, path), str(path.parent))
            for number, path in enumerate(recent, 1)
        ]
        items.append(Item("N", "New job", self._new_job, "One file holds all the tests of a site"))
        items.append(Item("O", "Open a job", self._open_job))
        if self.app.make_demo:
            items.append(Item("D", "Demo and training", self._demo, "On a simulated rig"))
        items.append(Item("F", "File for support", self._support, "The log, rig and versions"))
        items.append(Item("T", "Theme", self.switch_theme, "Light is for the sun"))
        items.append(Item("Q", "Quit", self.app.action_quit))
        self.header.show("pmt")
        self.menu.show(items)

    async def back(self) -> None:
        pass

    async def _new_job(self) -> None:
        from tui.job.opening import new_job

        await new_job(self.app)

    async def _open_job(self, path: Path | None = None) -> None:
        from tui.job.opening import open_job

        await open_job(self.app, path)

    async def _demo(self) -> None:
        from tui.job.training import train

        await train(self.app)

    async def _support(self) -> None:
        from acquisition.support.bundle import usual_name, write_bundle
        from tui.widgets.dialogs import Notice

        path, rigs = usual_name(), [*map(Path, self.app.preferences.rigs), Path("rig.toml")]
        names = await in_background("Gathering…", partial(write_bundle, path, rigs))
        text = f"Send this file to the office:\n{path.resolve()}\n\nIt holds {', '.join(names)}."
        await Notice(text, "File for support").show()
