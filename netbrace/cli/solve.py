"""`netbrace solve`."""

from __future__ import annotations

import argparse
import contextlib
import sys
import time
from typing import Any

from netbrace.cli.flags import add_flags
from netbrace.cli.messages import ProgressLine, say
from netbrace.cli.reading import add_input_arguments, input_paths, load_input
from netbrace.cli.running import run_options
from netbrace.options.running import METHOD, PLACEMENT

_EXAMPLES = """examples:
  netbrace solve topohub:sndlib/germany50 -k 2 --max-degree 3
  netbrace solve links.csv --sites sites.csv -k 3 -o design.xlsx -o report.html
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
    add_flags(parser, [METHOD, PLACEMENT])
    add = parser.add_argument_group("the result").add_argument
    add(
        "-o",
        "--output",
        action="append",
        default=[],
        metavar="FILE",
        help="write .json, .csv, .xlsx, .graphml, .geojson, .svg, .png or .html; may be repeated",
    )
    add("--json", action="store_true", help="print the result as JSON, and nothing else")
    add("--tree", action="store_true", help="show the stages that ran, with counts, costs and times")
    add("--quiet", action="store_true", help="show no progress")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    began = time.monotonic()
    from netbrace.model.result import EXIT_CODES
    from netbrace.model.summary import stage_tree
    from netbrace.outputs import check_paths

    check_paths(args.output, input_paths(args))
    # Whatever a third party's stage prints must stay out of the result.
    with ProgressLine(args.quiet) as line, contextlib.redirect_stdout(sys.stderr):
        topology, problem = load_input(args)
        check_paths(args.output, input_paths(args), topology)
        for warning in topology.warnings:
            say(f"warning: {warning}")
        from netbrace.solving.solve import solve
        from solvers.warm_up import warm_up

        began = time.monotonic() if warm_up() else began
        design = solve(topology, problem, progress=line.update, **run_options(args, began))
    for warning in design.warnings[len(topology.warnings) :]:
        if warning not in line.said:
            say(f"warning: {warning}")
    try:
        design.write(*args.output)
    finally:
        print(design.to_json() if args.json else design.summary())
        if args.tree:
            print("", stage_tree(design), sep="\n", file=sys.stderr if args.json else sys.stdout)
    return EXIT_CODES[design.status]
