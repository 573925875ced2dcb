"""A design as GraphML.

networkx's writer refuses empty values, gives an attribute of mixed types several keys, and
repeats link ids in a multigraph, which Gephi then merges.
"""

from __future__ import annotations

from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from netbrace.model.result import Result
from netbrace.writing.chosen import Chosen
from netbrace.writing.spreadsheets import Table, cell_text, column_type
from netbrace.writing.tabulation import link_table, site_table, summary_table

_NAMESPACE = "http://graphml.graphdrawing.org/xmlns"
_TYPES = {bool: "boolean", int: "long", float: "double", str: "string"}


def render(design: Result) -> bytes:
    """Return all sites and the chosen links, with the figures of the run on the graph."""
    chosen = Chosen.of(design)
    root = Element("graphml", xmlns=_NAMESPACE)
    graph = Element("graph", edgedefault="directed" if design.topology.directed else "undirected")
    names, values = zip(*summary_table(design).rows, strict=True)
    _describe(root, [graph], "graph", Table("", names, [values]), skip=0)
    sites, links = site_table(chosen), link_table(chosen)
    nodes = [SubElement(graph, "node", id=str(row[0])) for row in sites.rows]
    _describe(root, nodes, "node", sites, skip=1)
    edges = [SubElement(graph, "edge", source=str(row[0]), target=str(row[1])) for row in links.rows]
    _describe(root, edges, "edge", links, skip=2)
    root.append(graph)
    indent(root)
    content: bytes = tostring(root, encoding="utf-8", xml_declaration=True)
    return content + b"\n"


def _describe(root: Element, items: Sequence[Element], scope: str, table: Table, skip: int) -> None:
    """Declare each column after the first `skip` as a key, and give every item its row."""
    for column in range(skip, len(table.header)):
        values = [row[column] for row in table.rows]
        if all(value is None for value in values):
            continue
        key = f"d{len(root)}"
        declared = {
            "id": key,
            "for": scope,
            "attr.name": table.header[column],
            "attr.type": _TYPES[column_type(values)],
        }
        SubElement(root, "key", declared)
        for item, value in zip(items, values, strict=True):
            if value is not None:
                SubElement(item, "data", key=key).text = cell_text(value)
