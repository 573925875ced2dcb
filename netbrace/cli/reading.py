"""The flags that name the input and state the problem, which the commands share."""

from __future__ import annotations

import argparse
import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from netbrace.cli.flags import add_flags
from netbrace.options.declaration import Group, given
from netbrace.options.problem import PROBLEM, RULES
from netbrace.options.reading import LAYOUT, NETWORK, TOPOHUB

if TYPE_CHECKING:
    from netbrace.model.problem import Problem
    from netbrace.model.topology import Topology


def add_input_arguments(parser: argparse.ArgumentParser, problem: Iterable[Group] = (PROBLEM, RULES)) -> None:
    """Add INPUT, and the flags on the problem and on reading."""
    parser.add_argument("input", metavar="INPUT", help="a file, - for standard input, or topohub:GROUP/NAME")
    add_flags(parser, [*problem, NETWORK, LAYOUT])


def load_input(args: argparse.Namespace) -> tuple[Topology, Problem]:
    """Return the network, and as much of the problem as the flags state."""
    import attrs

    from netbrace.model.problem import DEFAULT_K, Problem
    from netbrace.reading.demands import read_requirements, read_terminals
    from netbrace.reading.loading import from_source
    from netbrace.reading.options import Options
    from netbrace.reading.remarks import Remarks

    options, fields = Options(**given([NETWORK, LAYOUT], vars(args))), given([PROBLEM, RULES], vars(args))
    # A wrong number is refused before a large input is read.
    Problem(**fields | dict.fromkeys(["terminals", "hubs", "requirements"]))
    topology = from_source(args.input, options)
    remarks = Remarks(list(topology.notes), list(topology.warnings))
    for role in ("terminal", "hub"):
        if texts := fields[f"{role}s"]:
            fields[f"{role}s"] = [
                site for text in texts for site in read_terminals(text, topology, options, remarks)
            ]
    if args.root is not None:
        fields["root"] = topology.sites[topology.find(args.root, "root")]
    if args.requirements:
        k = args.k or topology.problem.k or DEFAULT_K
        fields["requirements"] = [
            row
            for path in args.requirements
            for row in read_requirements(path, topology, k, options, remarks)
        ]
    topology = attrs.evolve(topology, notes=tuple(remarks.notes), warnings=tuple(remarks.warnings))
    return topology, Problem(**fields)


def input_paths(args: argparse.Namespace) -> list[Path]:
    """Return every file that `load_input` reads."""
    names = [None if args.input.startswith(TOPOHUB) else args.input]
    names += [
        name for listed in (args.sites, args.requirements, args.terminals, args.hubs) for name in listed or ()
    ]
    return [Path(name) for name in names if name and name != "-" and os.path.exists(name)]
