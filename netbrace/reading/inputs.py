"""Reading networks: from files in any supported format, from topohub and from networkx."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from netbrace.model.problem import Problem
from netbrace.model.topology import Topology
from netbrace.options.declaration import given
from netbrace.options.reading import LAYOUT, NETWORK
from netbrace.reading import loading
from netbrace.reading.options import Options


def read(
    source: Any,
    *,
    sites: Any = None,
    cost: str | None = None,
    directed: bool | None = None,
    all_pairs: bool = False,
    upgrade: bool = False,
    length: str | None = None,
    cost_per_length: float | None = None,
    cost_per_link: float | None = None,
    status: Mapping[str, str] | None = None,
    mirrored: str | None = None,
    format: str | None = None,
    columns: Mapping[str, str | int] | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    sheet: str | None = None,
    layers: str | Sequence[str] | None = None,
    crs: str | None = None,
    snap: float | None = None,
) -> Topology:
    """Read sites and candidate links. The format is detected from the content.

    Args:
        source: A path, "-" for standard input, "topohub:GROUP/NAME", a pandas or GeoPandas frame,
            or a networkx graph.
        sites: A file or frame with the sites' coordinates, port limits and other attributes, or a list
            of such.
        cost: The field that holds the costs, or "distance", or "hops" for 1 per link.
        directed: Whether links run one way; by default, what the file says.
        all_pairs: Make every pair of sites a candidate at its distance.
        upgrade: The same, and mark the listed links as existing.
        length: The field that holds the lengths, or "distance".
        cost_per_length, cost_per_link: Price each link that has no cost of its own, generated ones too,
            at `cost_per_link + cost_per_length * length`.
        status: What words for a link's status mean, as {"dark": "existing"}; the other meanings are
            "candidate", "required" and "out".
        mirrored: Whether two opposite rows are one link ("merge") or two ("keep").
        format: Skip detection, as with "table", "matrix" or "json". An unknown name lists them all.
        columns: The heading or number of the column for a role, as {"source": "A end"}.
        encoding: The text encoding of a file without a byte-order mark.
        delimiter: What separates a table's cells.
        decimal: The decimal mark, "." or ",".
        header: Whether a table's first row is its header.
        sheet: The name or number of a workbook's sheet.
        layers: The layers of a map to read, if not all.
        crs: The coordinates' reference system, such as "EPSG:4326" for degrees, or "plane".
        snap: How many metres a line may end from the site that it joins.

    Returns:
        The network. Its `notes` and `warnings` say what was assumed.

    Raises:
        InputError: The input is wrong or ambiguous; the message names the place and the cause.

    >>> network = read("topohub:sndlib/germany50")
    >>> len(network.sites), len(network.cost), network.sites[0]
    (50, 88, 'Aachen')
    """
    return loading.from_input(source, Options(**given([NETWORK, LAYOUT], locals())))


def load(graph: Any, problem: Problem | None = None, /, **network: Any) -> Topology:
    """Return the topology of a networkx graph, a path or a topology, which is never changed.

    `network` holds options of `NETWORK`. A topology keeps the options that it was read with,
    except those that are given here.
    """
    claimed = loading.claimed_by(problem) if isinstance(problem, Problem) else ()
    return loading.from_input(graph, Options(**network, claimed=claimed))
