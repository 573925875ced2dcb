"""`netbrace solve`."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING, Any

from netbrace.cli.reading import add_input_arguments, input_paths, load_network, load_problem
from netbrace.cli.running import UNREAD, Session, add_run_arguments
from netbrace.cli.streams import show, show_rows, write_error

if TYPE_CHECKING:
    from netbrace.design import Design
    from netbrace.model.topology import Topology

_EXAMPLES = """examples:
  netbrace solve topohub:sndlib/germany50 -k 2 --max-degree 3
  netbrace solve links.csv --sites sites.csv -k 3 -o design.xlsx -o report.html
  netbrace solve links.csv --hubs Leeds,York --risks duct --max-stretch 2:4
  netbrace solve backbone.gml --upgrade -k 2
  netbrace solve sites.csv -k 2 --max-degree 3 --method exact --time-limit 60"""


def register(commands: Any) -> None:
    parser = commands.add_parser(
        "solve",
        help="design a network",
        description="Design a network: a cheap, verified set of links, with a bound on every other design.",
        usage="netbrace solve INPUT [options]",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add_input_arguments(parser)
    add = add_run_arguments(
        parser, ".json, .csv, .xlsx, .graphml, .geojson, .kml, .kmz, .gpkg, .svg, .png or the report as .html"
    )
    add("--links", action="store_true", help="list all new links after the summary, however many they are")
    add("--tree", action="store_true", help="show the stages that ran, what they did, and their times")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    session = Session(args)
    from netbrace.model.result import EXIT_CODES
    from netbrace.model.summary import stage_tree
    from netbrace.outputs import check_paths

    check_paths(args.output, input_paths(args))
    with session.working():
        topology = load_network(args)
        check_paths(args.output, input_paths(args), topology)
        design = _designed(args, topology, session)
    session.deliver(design, lambda: show_rows(design.summary(links=args.links)))
    if args.tree and args.json:
        write_error(f"{stage_tree(design)}\n")
    elif args.tree:
        show(f"\n{stage_tree(design)}")
    return EXIT_CODES[design.status]


def _designed(args: argparse.Namespace, topology: Topology, session: Session) -> Design:
    from netbrace.model.problem import Problem
    from solvers.runtime.clock import Stopped

    try:
        topology, problem = load_problem(args, topology, session.deadline)
    except (Stopped, KeyboardInterrupt) as stop:
        import attrs

        from netbrace.solving.outcomes import unsolved

        topology = attrs.evolve(topology, warnings=(*topology.warnings, UNREAD))
        return unsolved(topology, Problem(requirements=()), args.method, session.seconds, stop)
    session.line.warn(topology.warnings)
    from netbrace.solving.solve import solve

    return solve(topology, problem, **session.options())
