"""GML. networkx's reader refuses repeated labels and undeclared parallel edges, which are common."""

from __future__ import annotations

import html
import math
import re
from typing import Any

import attrs

from netbrace.model.quoting import quoted
from netbrace.reading import limits
from netbrace.reading.formats.drawings import DrawnGraph, list_drawing
from netbrace.reading.listing import Listing, stated_problem
from netbrace.reading.meaning.attributes import Entries
from netbrace.reading.reader import Input
from solvers.runtime.errors import InputError

_TOKEN = re.compile(r'\n|#[^\n]*|"[^"]*"?|[\[\]]|[^\s\[\]"]+')
_ENTITY = re.compile(r"&#?\w{1,10};")
_LIST_START = "_networkx_list_start"


@attrs.frozen
class _Block:
    """A bracketed list of keys and values, in which a key can repeat."""

    line: int
    items: dict[str, list[Any]] = attrs.field(factory=dict)

    def fields(self) -> dict[str, Any]:
        """Return plain values; a key that repeats gives a list."""
        found = {}
        for key, values in self.items.items():
            plain = [v.fields() if isinstance(v, _Block) else v for v in values if v != _LIST_START]
            found[key] = plain[0] if len(plain) == len(values) == 1 else plain
        return found


def read(given: Input) -> Listing:
    """Read the file's graph."""
    origin = given.source.name
    if given.text.count("[") > limits.SITES:
        limits.enforce(len(re.findall(r"node\s*\[", given.text)), limits.SITES, "sites", origin)
    graphs = _blocks(_parse(given.text, origin), "graph", origin)
    if len(graphs) != 1:
        raise InputError(f"{origin}: expected one graph [ ... ], not {len(graphs)}")
    nodes, links = (_entries(_blocks(graphs[0], noun, origin), origin, noun) for noun in ("node", "edge"))
    fields = graphs[0].fields()
    drawing = DrawnGraph(
        nodes=nodes,
        ids=_single(nodes, "id"),
        positions=[_position(row.get("graphics")) for row in nodes.rows],
        links=links,
        pairs=list(zip(_single(links, "source"), _single(links, "target"), strict=True)),
        directed=fields.get("directed") in (1, "1", "true") and not _drawn_without_arrows(links),
    )
    listing = list_drawing(drawing, "GML", fields, given)
    problem = fields.get("problem")
    return attrs.evolve(
        listing, problem=stated_problem(problem if isinstance(problem, dict) else None, origin)
    )


def _parse(text: str, origin: str) -> _Block:
    path, line, key = [_Block(1)], 1, None
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token == "\n" or token[0] == "#":
            line += token == "\n"
        elif key is None:
            if token == "]" and len(path) > 1:
                path.pop()
            elif token[0].isalpha() or token[0] == "_":
                key = token
            else:
                raise InputError(f"{origin}, line {line}: expected a GML key, not {quoted(token)}")
        elif token == "]" or (token[0] == '"' and (len(token) < 2 or token[-1] != '"')):
            raise InputError(f"{origin}, line {line}: {quoted(key)} has no value, or its quote is not closed")
        else:
            value = _Block(line) if token == "[" else _value(token)
            path[-1].items.setdefault(_STRUCTURE.get(key.lower(), key), []).append(value)
            if isinstance(value, _Block):
                limits.enforce(len(path), limits.NESTING, "levels of nesting", f"{origin}, line {line}")
                path.append(value)
            line, key = line + token.count("\n"), None
    if key is not None or len(path) > 1:
        raise InputError(f"{origin}, line {line}: the file ends inside the [ of line {path[-1].line}")
    return path[0]


_STRUCTURE = {key: key for key in ("graph", "node", "edge", "directed")}


def _value(token: str) -> Any:
    if token[0] == '"':
        return _ENTITY.sub(lambda entity: html.unescape(entity[0]), token[1:-1])
    for kind in (int, float):
        try:
            return kind(token)
        except ValueError:
            continue
    return token


def _blocks(parent: _Block, key: str, origin: str) -> list[_Block]:
    blocks = parent.items.get(key, [])
    if not all(isinstance(block, _Block) for block in blocks):
        raise InputError(f"{origin}, line {parent.line}: each {key} in this list must be followed by [ ... ]")
    return blocks


def _entries(blocks: list[_Block], origin: str, noun: str) -> Entries:
    lines = [block.line for block in blocks]
    return Entries([block.fields() for block in blocks], origin, noun, lines.__getitem__, loose=True)


def _single(entries: Entries, key: str) -> list[Any]:
    values = list(entries.column(entries.named(key) or key))
    for row, value in enumerate(values):
        if isinstance(value, list | dict) or value != value:
            raise InputError(f"{entries.where(row)}: expected one {key}, not {quoted(value)}")
    return values


def _position(graphics: Any) -> tuple[float, float]:
    try:
        return float(graphics["x"]), float(graphics["y"])
    except (TypeError, KeyError, ValueError, OverflowError):
        return math.nan, math.nan


def _drawn_without_arrows(links: Entries) -> bool:
    """Tell whether this is a drawing of plain lines, which yEd declares directed all the same."""
    styles = links.column("graphics")
    return bool(styles) and all(
        isinstance(style, dict) and "fill" in style and not any("arrow" in key.lower() for key in style)
        for style in styles
    )
