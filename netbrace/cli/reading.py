"""The flags that name the input and state the problem, which the commands share."""

from __future__ import annotations

import argparse
import os
from pathlib import Path
from typing import TYPE_CHECKING

from netbrace.reading.choices import FORMATS, ROLES, TOPOHUB

if TYPE_CHECKING:
    from netbrace.model.problem import Problem
    from netbrace.model.topology import Topology


def add_input_arguments(parser: argparse.ArgumentParser, *, grid: bool = False) -> None:
    """Add INPUT and the flags on the problem and on reading; with `grid`, not -k and --max-degree."""
    parser.add_argument("input", metavar="INPUT", help="a file, - for standard input, or topohub:GROUP/NAME")
    _add_problem(parser, grid)
    _add_network(parser)
    _add_layout(parser)


def _add_problem(parser: argparse.ArgumentParser, grid: bool) -> None:
    add = parser.add_argument_group("the problem (flags override the input's own)").add_argument
    if not grid:
        add("-k", type=int, metavar="K", help="disjoint paths per pair (default 2)")
    add(
        "--connectivity",
        choices=("node", "element", "edge"),
        help="what paths may not share: sites and links (node, the default), "
        "links and sites other than terminals (element), or links (edge)",
    )
    add("--terminals", metavar="A,B,..|FILE", help="only pairs of these sites need paths")
    add("--root", metavar="S", help="paths lead from this site to every other, or to the terminals")
    add("--requirements", metavar="FILE", help="a table of source, target and k")
    if not grid:
        add("--max-degree", type=int, metavar="B", help="links per site (outgoing links, if directed)")
    add("--max-in-degree", type=int, metavar="B", help="incoming links per site, if directed")


def _add_network(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the network")
    add = group.add_argument
    add("--sites", metavar="FILE", help="the sites' coordinates and port limits")
    one_way = group.add_mutually_exclusive_group().add_argument
    one_way("--directed", action="store_const", const=True, help="links run from source to target")
    one_way("--undirected", action="store_const", const=False, dest="directed", help="links run both ways")
    add("--cost", metavar="NAME", help="the field with the costs, or 'distance', or 'hops' for 1 per link")
    add("--all-pairs", action="store_true", help="every pair of sites is a candidate at its distance")
    add("--upgrade", action="store_true", help="as --all-pairs, and the listed links exist already")


def _add_layout(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the file (each is detected unless given)").add_argument
    add("--format", choices=FORMATS, metavar="NAME", dest="input_format", help=", ".join(FORMATS))
    add(
        "--column",
        type=_role_and_column,
        action="append",
        metavar="ROLE=NAME",
        help=f"the heading or number of the column for a role: {', '.join(ROLES)}",
    )
    add("--header", action=argparse.BooleanOptionalAction, help="whether a table's first row is its header")
    add("--delimiter", metavar="CHAR", help="what separates cells: a character, tab or space")
    add("--decimal", metavar="MARK", help="the decimal mark: point or comma")
    add("--encoding", metavar="NAME", help="the text encoding, such as cp1250")
    add("--sheet", metavar="NAME", help="the name or number of a workbook's sheet")


def _role_and_column(text: str) -> tuple[str, str]:
    role, _, column = text.partition("=")
    role = role.strip().lower().replace("-", "_")
    if role not in ROLES or not column:
        raise argparse.ArgumentTypeError(f"expected ROLE=NAME with one of the roles {', '.join(ROLES)}")
    return role, column


def load_input(args: argparse.Namespace) -> tuple[Topology, Problem]:
    """Return the network, and as much of the problem as the flags state."""
    import attrs

    from netbrace.model.problem import DEFAULT_K, Problem
    from netbrace.reading.demands import read_requirements, read_terminals
    from netbrace.reading.loading import from_source
    from netbrace.reading.options import Options
    from netbrace.reading.remarks import Remarks

    options = Options(
        sites=args.sites,
        cost=args.cost,
        directed=args.directed,
        all_pairs=args.all_pairs,
        upgrade=args.upgrade,
        format=args.input_format,
        columns=dict(args.column or ()),
        encoding=args.encoding,
        delimiter=args.delimiter,
        decimal=args.decimal,
        header=args.header,
        sheet=args.sheet,
    )
    topology = from_source(args.input, options)
    remarks = Remarks(list(topology.notes), list(topology.warnings))
    problem = Problem(
        k=getattr(args, "k", None),
        connectivity=args.connectivity,
        terminals=None
        if args.terminals is None
        else read_terminals(args.terminals, topology, options, remarks),
        root=None if args.root is None else topology.sites[topology.find(args.root, "root")],
        max_degree=getattr(args, "max_degree", None),
        max_in_degree=args.max_in_degree,
    )
    if args.requirements is not None:
        k = problem.k or topology.problem.k or DEFAULT_K
        problem = attrs.evolve(
            problem, requirements=read_requirements(args.requirements, topology, k, options, remarks)
        )
    return attrs.evolve(topology, notes=tuple(remarks.notes), warnings=tuple(remarks.warnings)), problem


def input_paths(args: argparse.Namespace) -> list[Path]:
    """Return every file that `load_input` reads."""
    names = [
        None if args.input.startswith(TOPOHUB) else args.input,
        args.sites,
        args.requirements,
        args.terminals,
    ]
    return [Path(name) for name in names if name and name != "-" and os.path.exists(name)]
