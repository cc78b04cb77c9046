"""Measures and wraps text, and replaces the characters that cannot be printed."""

import unicodedata
from functools import cache, lru_cache
from itertools import groupby

from office.exports.drawing.fonts import Font, font_for, main_font
from office.exports.replacements import Replacements

# Scripts whose letters must be joined or reordered, from Devanagari to Myanmar, and Khmer.
_SHAPED_SCRIPTS = (("\u0900", "\u109f"), ("\u1780", "\u18af"))


class Typesetter:
    """Splits one document's text by font, and records the characters it had to replace."""

    def __init__(self) -> None:
        self._replacements = Replacements()
        self._replaced: set[str] = set()

    def printable(self, text: str) -> str:
        if text.isascii() and text.isprintable():
            return text
        shown = self._replacements.apply(text, _stand_in)
        if "?" in shown:
            self._replaced.update(each for each in text if _stand_in(each) == "?" != each)
        return shown

    def runs(self, text: str, bold: bool) -> list[tuple[Font, str]]:
        """The stretches of `text` that share a font."""
        main, text = main_font(bold), self.printable(text)
        if text.isascii():
            return [(main, text)]
        by_font = groupby(text, lambda each: font_for(each, bold) or main)
        return [(font, "".join(characters)) for font, characters in by_font]

    def notes(self, where: str) -> tuple[str, ...]:
        """What was replaced in `where` and why, or nothing."""
        letters = [each for each in self._replaced if each.isprintable()]
        why = ""
        if not all(map(_needs_shaping, letters)):
            why += (
                " No font on this computer has these characters; install one that does (for "
                "Chinese, Japanese or Korean, Windows' language pack or Noto Sans CJK), and "
                "export again."
            )
        if any(map(_needs_shaping, letters)):
            why += " Joined and right-to-left scripts cannot be printed; use Latin letters."
        return tuple(note + why for note in self._replacements.notes(where))


def width(text: str, size: float, bold: bool = False) -> float:
    return size * _ems(text, bold)


def wrapped(text: str, room: float, size: float, bold: bool = False) -> list[str]:
    """The lines of `text`. A word too long for a line is broken, as Chinese and Japanese are."""
    room_ems, space = room / size, _ems(" ", bold)
    lines = []
    for paragraph in text.splitlines():
        current, used = "", 0.0
        for word in paragraph.split():
            whole = _ems(word, bold) <= room_ems
            gap = " " if current else ""
            for piece in (word,) if whole else word:
                ems = _ems(piece, bold)
                if current and used + space * len(gap) + ems > room_ems:
                    lines.append(current)
                    current, used, gap = "", 0.0, ""
                current, used, gap = current + gap + piece, used + space * len(gap) + ems, ""
        lines.append(current)
    return lines


def shortened(text: str, room: float, size: float, bold: bool = False, most: int = 1) -> list[str]:
    """At most `most` lines, and at least one. The last ends with … if there was more."""
    lines = wrapped(" ".join(text.split()), room, size, bold) or [""]
    if len(lines) > most:
        last = lines[most - 1]
        while last and width(f"{last}…", size, bold) > room:
            last = last[:-1]
        lines[most - 1 :] = [f"{last}…"]
    return lines


@lru_cache(maxsize=4096)
def _ems(text: str, bold: bool) -> float:
    return sum([_character_ems(each, bold) for each in text])


@cache
def _character_ems(character: str, bold: bool) -> float:
    shown = _stand_in(character)
    return (font_for(shown, bold) or main_font(bold)).width(shown)


@cache
def _stand_in(character: str) -> str:
    if character.isspace():
        return " "
    drawn = character.isprintable() and not _needs_shaping(character) and font_for(character, False)
    return character if drawn else "?"


def _needs_shaping(character: str) -> bool:
    right_to_left = unicodedata.bidirectional(character) in ("R", "AL")
    return right_to_left or any(first <= character <= last for first, last in _SHAPED_SCRIPTS)
