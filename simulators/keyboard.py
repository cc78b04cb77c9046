"""Single keys from a terminal, without waiting for them."""

import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

_SEQUENCES = {"A": "up", "B": "down", "C": "right", "D": "left", "5~": "pageup", "6~": "pagedown"}
_WINDOWS = {"H": "up", "P": "down", "M": "right", "K": "left", "I": "pageup", "Q": "pagedown"}
_CONTROLS = {"\r": "enter", "\n": "enter", "\x7f": "backspace", "\b": "backspace", "\x1b": "escape"}


def key_names(typed: str) -> list[str]:
    return [
        _SEQUENCES.get(sequence, "") if sequence else _CONTROLS.get(key, key.lower())
        for sequence, key in re.findall(r"\x1b[\[O]([\d;]*[A-Za-z~])|(.)", typed, re.DOTALL)
    ]


if sys.platform == "win32":
    import msvcrt

    def in_terminal() -> bool:
        return all(stream and stream.isatty() for stream in (sys.stdin, sys.stdout))

    def pressed_keys() -> list[str]:
        names = []
        while msvcrt.kbhit():
            key = msvcrt.getwch()
            special = key in "\x00\xe0"
            names += [_WINDOWS.get(msvcrt.getwch(), "")] if special else key_names(key)
        return names

    unbuffered_keys = nullcontext  # msvcrt never waits for Enter

else:
    import select
    import termios
    import tty

    def in_terminal() -> bool:
        """A job in the background would be suspended if it touched the terminal."""
        try:
            return os.isatty(1) and os.tcgetpgrp(0) == os.getpgrp()
        except OSError:
            return False

    def pressed_keys() -> list[str]:
        if not select.select([0], [], [], 0)[0]:
            return []
        return key_names(os.read(0, 1024).decode(errors="ignore"))

    @contextmanager
    def unbuffered_keys() -> Iterator[None]:
        """Make the terminal pass on each key without waiting for Enter."""
        settings = termios.tcgetattr(0)
        tty.setcbreak(0)
        try:
            yield
        finally:
            termios.tcsetattr(0, termios.TCSAFLUSH, settings)
