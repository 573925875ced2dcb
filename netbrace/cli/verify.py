"""`netbrace verify`."""

from __future__ import annotations

import argparse
import json
from typing import Any

from netbrace.cli.flags import add_flags
from netbrace.cli.progress import ProgressLine
from netbrace.cli.reading import add_input_arguments, load_input
from netbrace.cli.streams import show, show_rows
from netbrace.model.phrases import problem_in_words, shown
from netbrace.model.screen import aligned
from netbrace.options.declaration import Group
from netbrace.options.running import BEST_EFFORT
from solvers.runtime.errors import InputError

_EXAMPLES = """examples:
  netbrace verify links.csv design.csv -k 2 --max-degree 3
  netbrace verify network.kml -k 2 --risks duct
  netbrace verify links.csv design.json -k 2 --paths Leeds York

exit codes: 0 the design meets everything, 3 it lacks paths or breaks a rule, 4 it exceeds port limits"""


def register(commands: Any) -> None:
    parser = commands.add_parser(
        "verify",
        help="check anyone's design",
        description="Check a design against every rule, and name the failures that break it.",
        usage="netbrace verify INPUT [DESIGN] [options]",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add_input_arguments(parser)
    words = "a file of links, in any format that solve writes; by default, the input's existing links"
    # With nargs="?", argparse would refuse a design that comes after a flag.
    parser.add_argument("design", metavar="DESIGN", help=words).required = False
    add_flags(parser, [Group("the check", [BEST_EFFORT])])
    words = "list the disjoint paths between two sites"
    parser.add_argument("--paths", action="append", nargs=2, metavar=("A", "B"), help=words)
    parser.add_argument("--json", action="store_true", help="print the findings as JSON, and nothing else")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    from netbrace.model.result import EXIT_CODES
    from netbrace.reading.designs import stored_problem
    from netbrace.solving.verify import verify

    if len(set(map(tuple, args.paths or ()))) > 1:
        raise InputError("--paths is given twice, for different pairs; keep one")
    with ProgressLine() as line:
        topology, problem = load_input(args)
        check = verify(topology, args.design, problem, best_effort=args.best_effort)
    line.warn(check.warnings)
    stored = args.design and stored_problem(args.design)
    if stored and problem_in_words(stored) != problem_in_words(check.problem):
        line.warn([f"the design was made for another problem: {problem_in_words(stored)}"])
    paths = check.paths(*args.paths[0]) if args.paths else None
    if args.json:
        show(json.dumps(check.to_dict() | {"paths": paths}, default=str))
    else:
        rows = [
            (f"Path {number}", " - ".join(map(shown, path))) for number, path in enumerate(paths or (), 1)
        ]
        show_rows("\n".join([check.summary(), *aligned([("Paths", "none")] if paths == [] else rows)]))
    return EXIT_CODES[check.status]
