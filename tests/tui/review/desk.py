"""The real review screen, driven by keys."""

import re
from contextlib import asynccontextmanager

from textual.widgets import Input

from tui.app import FieldApp
from tui.preferences import Preferences


class Desk:
    def __init__(self, app, pilot):
        self.app, self.pilot = app, pilot

    @property
    def screen(self):
        return self.app.screen

    @property
    def text(self):
        """What the terminal shows of the top screen."""
        return "\n".join(strip.text for strip in self.screen._compositor.render_strips())

    @property
    def words(self):
        """The same, without the frames and line ends, and then a dialog's words alone.

        A long path can wrap a dialog's sentence, with the screen behind it between the halves.
        """
        text = self.text
        return " ".join(" ".join([text, *re.findall("┃(.*)┃", text)]).replace("┃", " ").split())

    async def press(self, keys):
        await self.pilot.press(*keys.split())
        await self.pilot.pause()

    async def fill(self, **values):
        """Type over the named fields of the form on show, and submit it."""
        for key, value in values.items():
            editor = self.screen.rows[key].editor
            assert isinstance(editor, Input)
            editor.value = value
        await self.press("f2")

    async def until(self, wanted):
        """Wait for the background to show these words."""
        for _ in range(3000):
            if wanted in self.words:
                return
            await self.pilot.pause(0.02)
        raise AssertionError(f"{wanted!r} never showed:\n{self.text}")


@asynccontextmanager
async def reviewing(job, size=(80, 24), name="Reviewer", unit=None):
    app = FieldApp(review=job, unit=unit, preferences=Preferences(operator=name))
    async with app.run_test(size=size) as pilot:
        desk = Desk(app, pilot)
        await desk.until(" accepted")
        yield desk
