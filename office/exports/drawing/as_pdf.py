"""Turns a drawing into PDF operators, which can be put on a page later and in any order."""

from dataclasses import dataclass, field
from functools import cache

from reportlab.lib.colors import HexColor
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas
from reportlab.pdfgen.textobject import PDFTextObject

from office.exports.drawing.fonts import PICTURE_ASCENT, PICTURE_HEIGHT, Font, blank_font
from office.exports.drawing.shapes import (
    Dots,
    Drawing,
    Lines,
    PageNumber,
    Picture,
    Text,
    placed,
)
from office.exports.drawing.text import Typesetter, width


@dataclass
class Rendered:
    """A drawing ready for its page. Pictures and page numbers are added when it is painted."""

    operators: str = ""
    pictures: list[Picture] = field(default_factory=list)
    page_numbers: list[PageNumber] = field(default_factory=list)


class PdfRenderer:
    def __init__(self, canvas: Canvas, page_height: float) -> None:
        self.typesetter = Typesetter()
        self._canvas, self._height = canvas, page_height

    def render(self, drawing: Drawing) -> Rendered:
        rendered, paths = Rendered(), []
        texts = _Texts(self._canvas.beginText(), self._height)
        for shape, x, y in placed(drawing):
            if isinstance(shape, Text):
                runs = self.typesetter.runs(shape.text, shape.bold)
                rendered.pictures += texts.add(shape, runs, x + shape.x, y + shape.y)
            elif isinstance(shape, Lines | Dots):
                body = _lines(shape) if isinstance(shape, Lines) else _dots(shape)
                paths.append(f"q 1 0 0 -1 {x:.2f} {self._height - y:.2f} cm {body} Q")
            elif isinstance(shape, Picture):
                rendered.pictures.append(shape._replace(x=x + shape.x, y=y + shape.y))
            else:
                rendered.page_numbers.append(shape._replace(x=x + shape.x, y=y + shape.y))
        rendered.operators = "\n".join(["q 1 j", *paths, texts.operators(), "Q"])
        return rendered

    def paint(self, rendered: Rendered) -> None:
        """Put it on the canvas's current page."""
        canvas = self._canvas
        canvas.addLiteral(rendered.operators)
        for x, y, across, down, image in rendered.pictures:
            name = f"picture{id(image)}"  # stored once, however many pages show it
            if not canvas.hasForm(name):
                canvas.beginForm(name, 0, 0, 1, 1)
                canvas.drawImage(ImageReader(image), 0, 0, 1, 1, mask="auto")
                canvas.endForm()
            canvas.saveState()
            canvas.transform(across, 0, 0, down, x, self._height - y - down)
            canvas.doForm(name)
            canvas.restoreState()


class _Texts:
    """All the text of a drawing in one PDF text object, which changes font only when it must."""

    def __init__(self, text_object: PDFTextObject, page_height: float) -> None:
        self._object, self._height = text_object, page_height
        self._font, self._colour = ("", 0.0), ""

    def add(self, text: Text, runs: list[tuple[Font, str]], x: float, y: float) -> list[Picture]:
        """Write the text, and return pictures of the characters whose font cannot be embedded."""
        out, pictures, size = self._object, [], text.size
        if text.colour != self._colour:
            out.setFillColor(HexColor(text.colour))
            self._colour = text.colour
        along = -text.anchor * width(text.text, size, text.bold) if text.anchor else 0.0
        for font, run in runs:
            name = font.name if font.embeddable else blank_font().fontName
            for number, each in enumerate("" if font.embeddable else run):
                corner = x + along + width(run[:number], size), y - PICTURE_ASCENT * size
                sides = width(each, size), PICTURE_HEIGHT * size
                pictures.append(Picture(*corner, *sides, font.picture(each)))
            if (name, size) != self._font:
                out.setFont(name, size, 0)
                self._font = name, size
            if text.upwards:
                out.setTextTransform(0, 1, -1, 0, x, self._height - y + along)
            else:
                out.setTextOrigin(x + along, self._height - y)
            out.textLine(run)
            if len(runs) > 1:
                along += width(run, size, text.bold)
        return pictures

    def operators(self) -> str:
        return self._object.getCode()


def _lines(shape: Lines) -> str:
    end = " l h" if shape.fill else " l"
    paths = " ".join(
        "%.2f %.2f m " % path[0] + " l ".join(["%.2f %.2f" % point for point in path[1:]]) + end  # noqa: UP031
        for path in shape.paths
        if len(path) > 1
    )
    if not paths:
        return ""
    fill = f"{_rgb(shape.fill)} rg " if shape.fill else ""
    if shape.pen is None:
        return f"{fill}{paths} f"
    colour, thickness, dash = shape.pen
    pen = f"{_rgb(colour)} RG {thickness} w [{' '.join(map(str, dash))}] 0 d"
    return f"{fill}{pen} {paths} {'B' if fill else 'S'}"


def _dots(shape: Dots) -> str:
    """A line of almost no length, with round ends, is a dot."""
    dots = " ".join([f"{x:.2f} {y:.2f} m {x + 0.01:.2f} {y:.2f} l" for x, y in shape.centres])
    return dots and f"{_rgb(shape.colour)} RG {shape.diameter} w 1 J {dots} S"


@cache
def _rgb(colour: str) -> str:
    return " ".join(f"{share:.3f}" for share in HexColor(colour).rgb())
