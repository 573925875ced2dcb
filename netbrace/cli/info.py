"""`netbrace info`: what was read from an input, and what was assumed."""

from __future__ import annotations

import argparse
import json
from typing import Any

from netbrace.cli.reading import add_input_arguments, load_input
from netbrace.cli.streams import say, show

_EXAMPLES = """examples:
  netbrace info links.csv --sites sites.csv
  netbrace info quotes.xlsx --sheet Offers --cost capex
  netbrace info topohub:sndlib/germany50 --json
"""


def register(subparsers: Any) -> None:
    """Add the command."""
    parser = subparsers.add_parser(
        "info",
        help="say what is read from an input, and what is assumed",
        description="Read an input as `solve` would, and say what was read and assumed.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add_input_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print the account as JSON")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    """Print the account of the input."""
    from netbrace.model.phrases import rules_in_words
    from netbrace.reading.inventory import Inventory

    topology, problem = load_input(args)
    stated = problem.over(topology.problem)
    if stated.hubs or rules_in_words(stated):
        from netbrace.solving.translation import translate  # Loads the solvers, which only rules need.

        # This finds the mistakes in a rule, as `solve` would.
        translate(topology, problem, False)
    inventory = Inventory.of(topology, stated)
    for warning in topology.warnings:
        say(f"warning: {warning}")
    show(json.dumps(inventory.as_dict(), indent=2, default=str) if args.json else str(inventory))
    return 0
