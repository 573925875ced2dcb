"""`netbrace verify`."""

from __future__ import annotations

import argparse
import json
from typing import Any

from netbrace.cli.messages import ProgressLine, say
from netbrace.cli.reading import add_input_arguments, load_input
from netbrace.model.phrases import problem_in_words, shown

_EXAMPLES = """examples:
  netbrace verify links.csv design.csv -k 2 --max-degree 3
  netbrace verify links.csv design.json -k 2 --paths Leeds York

exit codes: 0 the design meets everything, 3 it lacks paths, 4 it exceeds port limits"""


def register(commands: Any) -> None:
    parser = commands.add_parser(
        "verify",
        help="check anyone's design",
        description="Check a design by integer max-flows, and name its weakest points.",
        usage="netbrace verify INPUT DESIGN [options]",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add_input_arguments(parser)
    parser.add_argument(
        "design", metavar="DESIGN", help="a file of links: JSON, CSV, xlsx, GraphML or GeoJSON"
    )
    parser.add_argument(
        "--best-effort", action="store_true", help="ask of a pair only the paths that the candidates have"
    )
    parser.add_argument(
        "--paths", nargs=2, metavar=("A", "B"), help="list the disjoint paths between two sites"
    )
    parser.add_argument("--json", action="store_true", help="print the findings as JSON, and nothing else")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    from netbrace.model.result import EXIT_CODES
    from netbrace.reading.designs import stored_problem
    from netbrace.solving.verify import verify

    with ProgressLine():
        topology, problem = load_input(args)
        check = verify(topology, args.design, problem, best_effort=args.best_effort)
    for warning in check.warnings:
        say(f"warning: {warning}")
    if (stored := stored_problem(args.design)) and problem_in_words(stored) != problem_in_words(
        check.problem
    ):
        say(f"warning: the design was made for another problem: {problem_in_words(stored)}")
    paths = check.paths(*args.paths) if args.paths else None
    if args.json:
        print(json.dumps(check.to_dict() | {"paths": paths}, default=str))
    else:
        print(check.summary())
        for number, path in enumerate(paths or (), 1):
            print(f"{f'Path {number}':<13}{' - '.join(map(shown, path))}")
        if paths == []:
            print("Paths        none")
    return EXIT_CODES[check.status]
