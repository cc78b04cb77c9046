"""Carries a session's views from its thread to the screen, without making the session wait."""

import asyncio
import time
from collections.abc import AsyncIterator, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

from acquisition.live.session import Session
from acquisition.live.view import View

STALLED_S = 3.0
_LEAST_FRAME_S = 0.04  # a fast demo or a fast poll gives more views than anyone can read


async def views_of(session: Session) -> AsyncIterator[View]:
    """Start the session, and give its newest view whenever there is one, until it stops.

    If it falls silent, its last view is given without its values, so that none is taken as live.
    """
    loop, fresh, over = asyncio.get_running_loop(), asyncio.Event(), False

    def wake(_: View | None = None) -> None:
        if not fresh.is_set():
            with suppress(RuntimeError):  # the app has gone, and is about to stop the session
                loop.call_soon_threadsafe(fresh.set)

    @contextmanager
    def watching() -> Iterator[None]:
        nonlocal over
        try:
            yield
        finally:
            over = True
            wake()

    timeout_s = STALLED_S + 2 / session.test.setup.rig["unit"]["poll_hz"]
    session.view_watchers.append(wake)
    session.guards.insert(0, watching)
    session.start()
    while not over:
        try:
            async with asyncio.timeout(timeout_s):
                await fresh.wait()
        except TimeoutError:
            stalled = "the program is waiting for the disk or a port"
            yield replace(session.view, pressure_kpa=None, volume_cm3=None, fault=stalled)
            continue
        fresh.clear()
        began_s = time.perf_counter()
        yield session.view
        await asyncio.sleep(began_s + _LEAST_FRAME_S - time.perf_counter())
    yield session.view
