"""A test on the simulated rig, from the menus. It is kept in no job."""

from acquisition.presets.loading import load_protocol, preset_names
from tui.base_app import BaseApp
from tui.live.run_flow import show_run
from tui.widgets.base_screen import in_background
from tui.widgets.dialogs import Choice

_WAYS = [("Watch a simulated crew, at speed", False), ("Turn the crank with the arrow keys", True)]


async def train(app: BaseApp) -> None:
    make_demo = app.make_demo
    by_hand = await Choice("Demo and training", _WAYS, "Nothing is kept.").show()
    if by_hand is None or make_demo is None:
        return
    demo = await in_background("Calibrating the simulated rig…", lambda: make_demo(by_hand))
    with demo.station.job:
        session = demo.station.new_test(demo.place, load_protocol(preset_names()[0]))
        await show_run(app, demo.station, session, demo.crank if by_hand else None)
