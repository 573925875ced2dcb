"""`netbrace sweep`."""

from __future__ import annotations

import argparse
import functools
import re
from typing import Any

from netbrace.cli.flags import add_flags
from netbrace.cli.reading import add_input_arguments, input_paths, load_network, load_problem
from netbrace.cli.running import UNREAD, Session, add_run_arguments
from netbrace.cli.streams import say, show
from netbrace.options.declaration import Group, Option
from netbrace.options.problem import PROBLEM, RULES, SWEPT
from solvers.runtime.errors import InputError

_EXAMPLES = """examples:
  netbrace sweep topohub:sndlib/germany50 --all-pairs -k 1,2,3 --max-degree 3,4
  netbrace sweep topohub:sndlib/germany50 --max-stretch 2.5:6,3:8,any -o price.html
  netbrace sweep links.csv -k 1-4 --max-degree 4,any -o sweep.xlsx -o sweep.png
  netbrace sweep sites.csv -k 2,3 --max-degree 3-5 --workers 4 --checkpoint sweep.checkpoint

exit codes: 0 every cell has a design or is infeasible, 5 a cell was stopped before any design"""
_SPAN = re.compile(r"([0-9]{1,4})\s*-\s*([0-9]{1,4})")


def _values(option: Option, text: str) -> list[Any]:
    """Read 1,2,5-7,any. A single value is written as for `solve`."""
    found: list[Any] = []
    for item in (part.strip().lower() for part in text.split(",")):
        if (span := _SPAN.fullmatch(item)) and int(span[1]) <= int(span[2]):
            found += range(int(span[1]), int(span[2]) + 1)
        elif item in ("any", "none"):
            found.append(None)
        else:
            try:
                found.append(option.parse(item))
            except ValueError:
                kind = "whole numbers" if option.parse is int else "limits such as 2:4,3:8, or numbers"
                raise InputError(f"expected {kind} such as 1,2,3 or 1-3, not {text!r}") from None
    return found


def _axis(option: Option) -> Option:
    """Return the flag that takes a list of the option's values."""
    return option._replace(
        name=f"swept_{option.name}",
        flag=option.spelling,
        metavar=f"{option.metavar},{option.metavar},..",
        parse=functools.partial(_values, option),
        join=lambda lists: [value for values in lists for value in values],
    )


def register(commands: Any) -> None:
    parser = commands.add_parser(
        "sweep",
        help="compare designs over k, port limits and route limits",
        description="Solve a grid of k, port limits and route limits, and show what each step costs.",
        usage="netbrace sweep INPUT [-k K,K,..] [--max-degree B,B,..] [--max-stretch S,S,..] [options]",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    axes = [_axis(option) for option in (*PROBLEM.options, *RULES.options) if option.name in SWEPT]
    add_flags(parser, [Group("the grid (lists such as 1,2,4-6, in which 'any' is no limit)", axes)])
    fixed = (
        Group(title, [option for option in group.options if option.name not in SWEPT])
        for title, group in ((PROBLEM.title, PROBLEM), ("the planner's rules", RULES))
    )
    add_input_arguments(parser, fixed)
    add_run_arguments(parser, "the table as .json, .csv or .xlsx, or the plot as .svg, .png or .html")
    parser.set_defaults(run=run, **dict.fromkeys(SWEPT))


def run(args: argparse.Namespace) -> int:
    session = Session(args)
    from netbrace.model.result import EXIT_CODES
    from netbrace.sweeps.outputs import EXTENSIONS
    from netbrace.writing.destinations import check_destinations
    from solvers.runtime.clock import Stopped

    check_destinations(args.output, [*input_paths(args), args.input], EXTENSIONS)
    with session.working():
        try:
            topology, problem = load_problem(args, load_network(args), session.deadline)
        except Stopped:
            say(UNREAD)
            return EXIT_CODES["no_design"]
        session.line.warn(topology.warnings)
        from netbrace.sweeps.grid import sweep

        axes = {name: getattr(args, f"swept_{name}") for name in SWEPT}
        result = sweep(topology, problem, **axes, **session.options())
    session.deliver(result, lambda: show(result.summary()))
    return EXIT_CODES["no_design"] if any(design.status == "no_design" for design in result) else 0
