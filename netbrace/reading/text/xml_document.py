"""XML as a small tree with line numbers. Entities are refused, never expanded."""

from __future__ import annotations

from collections.abc import Iterator
from xml.parsers import expat

import attrs

from netbrace.reading import limits
from solvers.runtime.errors import InputError


@attrs.frozen(eq=False)
class Element:
    """An element. Its tag has no namespace prefix."""

    tag: str
    attributes: dict[str, str]
    line: int
    children: list[Element] = attrs.field(factory=list)
    pieces: list[str] = attrs.field(factory=list)

    @property
    def text(self) -> str:
        """The element's own text, trimmed."""
        return "".join(self.pieces).strip()

    def all(self, tag: str) -> list[Element]:
        """Return the children with this tag."""
        return [child for child in self.children if child.tag == tag]

    def below(self, tag: str) -> Iterator[Element]:
        """Yield the descendants with this tag, in the order of the document."""
        for child in self.children:
            if child.tag == tag:
                yield child
            if child.children:
                yield from child.below(tag)

    def first(self, tag: str) -> Element | None:
        """Return the first descendant with this tag."""
        return next(self.below(tag), None)


def parse_xml(text: str, name: str) -> Element:
    """Return the root of an XML document."""
    # The text is decoded already, so whatever encoding it declares is overruled.
    parser = expat.ParserCreate("utf-8")
    parser.buffer_text = True
    body = text.lstrip()
    skipped = text.count("\n", 0, len(text) - len(body))
    path = [Element("", {}, 0)]

    def start(tag: str, attributes: dict[str, str]) -> None:
        element = Element(tag.rpartition(":")[2], attributes, parser.CurrentLineNumber + skipped)
        if len(path) > limits.NESTING:
            limits.enforce(len(path), limits.NESTING, "levels of nesting", f"{name}, line {element.line}")
        path[-1].children.append(element)
        path.append(element)

    def refuse_entity(*_: object) -> None:
        line = parser.CurrentLineNumber + skipped
        raise InputError(f"{name}, line {line}: XML entities are never expanded; write their text in place")

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: path.pop()
    parser.CharacterDataHandler = lambda piece: path[-1].pieces.append(piece)
    parser.EntityDeclHandler = refuse_entity
    parser.SkippedEntityHandler = refuse_entity
    try:
        parser.Parse(body.encode(errors="replace"), True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        raise InputError(f"{name}, line {error.lineno + skipped}: not valid XML: {cause}") from None
    return path[0].children[0]
