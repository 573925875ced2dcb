"""The list of readers, in the order in which they are tried. It imports none of them."""

from netbrace.reading.gis import catalogue as gis
from netbrace.reading.signs import Format, has_line, xml_root

FORMATS = (
    *gis.FORMATS,
    Format("json", "formats.json_rows", lambda given: given.is_json and isinstance(given.json, list)),
    Format("json", "formats.node_link", lambda given: given.is_json),
    Format("sndlib", "formats.sndlib", xml_root("network")),
    Format("graphml", "formats.graphml", lambda given: given.is_xml),
    Format("sndlib", "formats.sndlib", has_line(r"^[ \t]*(\?SNDlib|NODES[ \t]*\([ \t]*$)")),
    Format(
        "steinlib", "formats.steinlib", has_line(r"^[ \t]*(33d32945|SECTION[ \t]+(Graph|Comments?)[ \t]*$)")
    ),
    Format(
        "tsplib",
        "formats.tsplib",
        has_line(r"^[ \t]*(EDGE_WEIGHT_TYPE\b|NODE_COORD_SECTION|(DIMENSION|TYPE) *: *(\d+|A?TSP|TOUR) *$)"),
    ),
    Format("gml", "formats.gml", has_line(r"(^|\"[ \t])[ \t]*graph\s*\[")),
    Format("tntp", "formats.tntp", has_line(r"^[ \t]*<(END OF METADATA|NUMBER OF (LINKS|NODES))>")),
    Format("table", "formats.table", lambda given: True),
    Format("matrix", "formats.table", lambda given: False),
)

NAMES = tuple(sorted({format.name for format in FORMATS}))
"""What --format takes."""
