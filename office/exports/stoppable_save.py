"""Lets the user stop a library's long final save, which reports no progress of its own."""

from collections.abc import Callable
from concurrent.futures import Future, wait
from threading import Lock, Thread

from office.exports.request import Request

_POLL_S = 0.1
_ONE_AT_A_TIME = Lock()  # the save of a stopped export may still be reading the fonts


def saved(save: Callable[[], bytes], request: Request) -> bytes:
    """Run `save` in a thread, and report progress until it ends.

    It must write to memory alone, since it goes on in the background if the export is stopped.
    """
    outcome: Future[bytes] = Future()

    def work() -> None:
        try:
            with _ONE_AT_A_TIME:
                outcome.set_result(save())
        except BaseException as error:
            outcome.set_exception(error)

    Thread(target=work, name="export-save", daemon=True).start()
    running = True
    while running:
        running = bool(wait([outcome], _POLL_S).not_done)
        request.still_working()
    return outcome.result()
