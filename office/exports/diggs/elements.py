"""The small XML elements that a DIGGS file is built from."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from office.present.figures import ABSENT

_UNITS = {"tsf": "tonf[US]/ft2", "ksf": "klbf/ft2", "°": "dega", "cm³": "cm3"}


def uom(unit: str) -> str:
    """A unit as DIGGS spells it."""
    return _UNITS.get(unit, unit)


def node(path: str, *content: Element | str | None, **attributes: str) -> Element:
    """An element. With a path such as "casing/Casing", the last is nested in those before it."""
    parents, _, tag = path.rpartition("/")
    names = {"id": "gml:id", "href": "xlink:href"}
    element = Element(tag, {names.get(name, name): value for name, value in attributes.items()})
    for each in content:
        if isinstance(each, str):
            element.text = each
        elif each is not None:
            element.append(each)
    return node(parents, element) if parents else element


def parameters(tag: str, owner: str, found: list[tuple[str, str, str]]) -> Iterator[Element]:
    """A named parameter for each (name, value, unit) that has a value."""
    for number, (name, value, unit) in enumerate(found, 1):
        if value and value != ABSENT:
            parts = [node("parameterName", name), node("parameterValue", value)]
            parts += [node("parameterUnits", uom(unit))] if unit else []
            yield node(f"{tag}/Parameter", *parts, id=f"{owner}-parameter{number}")
