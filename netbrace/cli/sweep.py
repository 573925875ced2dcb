"""`netbrace sweep`."""

from __future__ import annotations

import argparse
import contextlib
import re
import sys
import time
from typing import Any

from netbrace.cli.flags import add_flags
from netbrace.cli.messages import ProgressLine, say
from netbrace.cli.reading import add_input_arguments, input_paths, load_input
from netbrace.cli.running import run_options
from netbrace.options.problem import PROBLEM, RULES
from netbrace.options.running import METHOD, PLACEMENT

_EXAMPLES = """examples:
  netbrace sweep topohub:sndlib/germany50 --all-pairs -k 1,2,3 --max-degree 3,4
  netbrace sweep links.csv -k 1-4 --max-degree 4,any -o sweep.xlsx -o sweep.png
  netbrace sweep sites.csv -k 2,3 --max-degree 3-5 --workers 4 --checkpoint sweep.checkpoint

exit codes: 0 every cell has a design or is infeasible, 5 a cell was stopped before any design"""
_SPAN = re.compile(r"([0-9]{1,4})\s*-\s*([0-9]{1,4})")


def _values(text: str) -> list[int | None]:
    """Read 1,2,5-7,any."""
    found: list[int | None] = []
    for item in (part.strip().lower() for part in text.split(",")):
        if (span := _SPAN.fullmatch(item)) and int(span[1]) <= int(span[2]):
            found += range(int(span[1]), int(span[2]) + 1)
        elif item in ("any", "none"):
            found.append(None)
        elif item.isdecimal():
            found.append(int(item))
        else:
            raise argparse.ArgumentTypeError(f"expected whole numbers such as 1,2,3 or 1-3, not {text!r}")
    return found


def register(commands: Any) -> None:
    parser = commands.add_parser(
        "sweep",
        help="compare designs over k and port limits",
        description="Solve a grid of k and port limits side by side, and show what each step costs.",
        usage="netbrace sweep INPUT [-k K,K,..] [--max-degree B,B,..] [options]",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument_group("the grid (by default, the input's own values)").add_argument
    listed: dict[str, Any] = {"type": _values, "action": "extend"}
    add("-k", dest="paths", metavar="K,K,..", help="disjoint paths per pair, as 1,2,3 or 1-3", **listed)
    add("--max-degree", dest="ports", metavar="B,B,..", help="links per site; any is no limit", **listed)
    fixed = [option for option in PROBLEM.options if option.name not in ("k", "max_degree")]
    add_input_arguments(parser, [PROBLEM._replace(options=fixed), RULES])
    parser.set_defaults(k=None, max_degree=None)
    add_flags(parser, [METHOD, PLACEMENT])
    add = parser.add_argument_group("the result").add_argument
    add(
        "-o",
        "--output",
        action="append",
        default=[],
        metavar="FILE",
        help="write the table as .json, .csv or .xlsx, or the plot as .svg or .png; may be repeated",
    )
    add("--json", action="store_true", help="print the table and its designs as JSON, and nothing else")
    add("--quiet", action="store_true", help="show no progress")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    began = time.monotonic()
    from netbrace.model.result import EXIT_CODES
    from netbrace.sweeps.outputs import EXTENSIONS
    from netbrace.writing.destinations import check_destinations

    check_destinations(args.output, [*input_paths(args), args.input], EXTENSIONS)
    # Whatever a third party's stage prints must stay out of the result.
    with ProgressLine(args.quiet) as line, contextlib.redirect_stdout(sys.stderr):
        topology, problem = load_input(args)
        for warning in topology.warnings:
            say(f"warning: {warning}")
        from netbrace.sweeps.grid import sweep
        from solvers.warm_up import warm_up

        began = time.monotonic() if warm_up() else began
        options = run_options(args, began)
        result = sweep(
            topology, problem, k=args.paths, max_degree=args.ports, progress=line.update, **options
        )
    for warning in result.warnings:
        if warning not in line.said and warning not in topology.warnings:
            say(f"warning: {warning}")
    try:
        result.write(*args.output)
    finally:
        print(result.to_json() if args.json else result.summary())
    return EXIT_CODES["no_design"] if any(design.status == "no_design" for design in result) else 0
