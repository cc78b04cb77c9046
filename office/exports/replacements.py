"""Replaces the characters that a format cannot hold, and lists them for the user."""

import unicodedata
from collections.abc import Callable

_NAMES = {"\n": "a line break", "\t": "a tab", " ": "a space", "": "nothing"}
_MOST_LISTED = 12


class Replacements:
    def __init__(self) -> None:
        self._made: dict[str, str] = {}

    def apply(self, text: str, stand_in: Callable[[str], str]) -> str:
        """`text` with each character replaced by what `stand_in` returns for it."""
        text = unicodedata.normalize("NFC", text).replace("\r\n", "\n")
        made = {old: new for old in dict.fromkeys(text) if (new := stand_in(old)) != old}
        self._made |= made
        return text.translate({ord(old): new for old, new in made.items()}) if made else text

    def swap(self, text: str, old: str, new: str) -> str:
        if old in text:
            self._made[old] = new
        return text.replace(old, new)

    def notes(self, where: str) -> tuple[str, ...]:
        """One sentence on what was replaced in `where`, or none."""
        listed = [f"{_name(old)} by {_name(new)}" for old, new in self._made.items()]
        if len(listed) > _MOST_LISTED:
            listed[_MOST_LISTED:] = [f"and {len(listed) - _MOST_LISTED} more"]
        return (f"Replaced in {where}: {', '.join(listed)}.",) if listed else ()


def in_xml(character: str) -> str:
    """The character itself, or a substitute if no XML file can hold it."""
    if character == "\r":
        return "\n"
    barred = character < " " or "\ud800" <= character <= "\udfff" or character in "\ufffe\uffff"
    return "?" if barred and character not in "\t\n" else character


def _name(text: str) -> str:
    return _NAMES.get(text) or (f"'{text}'" if text.isprintable() else f"U+{ord(text):04X}")
