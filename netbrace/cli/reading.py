"""The flags that name the input and state the problem, which the commands share."""

from __future__ import annotations

import argparse
import itertools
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
    from netbrace.reading.options import Options


def add_input_arguments(parser: argparse.ArgumentParser, problem: Iterable[Group] = (PROBLEM, RULES)) -> None:
    """Add INPUT, and the flags on the problem and on reading."""
    parser.add_argument("input", metavar="INPUT", help="a file, - for standard input, or topohub:GROUP/NAME")
    add_flags(parser, [*problem, NETWORK, LAYOUT])


def load_input(args: argparse.Namespace) -> tuple[Topology, Problem]:
    """Return the network, and as much of the problem as the flags state."""
    return load_problem(args, load_network(args))


def load_network(args: argparse.Namespace) -> Topology:
    """Read INPUT and its sites."""
    from netbrace.model.problem import Problem
    from netbrace.reading.loading import claimed_by, from_input

    # A wrong number is refused before a large input is read.
    problem = Problem(
        **given([PROBLEM, RULES], vars(args)) | dict.fromkeys(["terminals", "hubs", "requirements"])
    )
    return from_input(args.input, _options(args, claimed_by(problem)))


def load_problem(
    args: argparse.Namespace, topology: Topology, deadline: float | None = None
) -> tuple[Topology, Problem]:
    """Return the topology with the remarks on the problem's files, and the problem that the flags state.

    Raises Stopped if `time.monotonic()` reaches `deadline` while requirements are read.
    """
    import attrs

    from netbrace.model.problem import DEFAULT_K, Problem, Triples
    from netbrace.reading.demands import read_requirements, read_terminals
    from netbrace.reading.remarks import Remarks
    from solvers.runtime.clock import Clock

    options, fields, remarks = _options(args), given([PROBLEM, RULES], vars(args)), Remarks.of(topology)
    for role in ("terminal", "hub"):
        if texts := fields[f"{role}s"]:
            fields[f"{role}s"] = [
                site for text in texts for site in read_terminals(text, topology, options, remarks, role)
            ]
    if args.root is not None:
        fields["root"] = topology.sites[topology.find(args.root, "root")]
    if args.requirements:
        k = args.k or topology.problem.k or DEFAULT_K
        with Clock.until(deadline) as clock:
            timed = attrs.evolve(options, clock=clock)
            tables = [read_requirements(path, topology, k, timed, remarks) for path in args.requirements]
        # The reader has checked every row.
        fields["requirements"] = Triples(itertools.chain.from_iterable(tables))
    return remarks.onto(topology), Problem(**fields)


def _options(args: argparse.Namespace, claimed: tuple[str, ...] = ()) -> Options:
    from netbrace.reading.options import Options

    return Options(**given([NETWORK, LAYOUT], vars(args)), claimed=claimed)


def input_paths(args: argparse.Namespace) -> list[Path]:
    """Return every file that `load_input` reads."""
    names = [None if args.input.startswith(TOPOHUB) else args.input]
    names += [
        name for listed in (args.sites, args.requirements, args.terminals, args.hubs) for name in listed or ()
    ]
    return [Path(name) for name in names if name and name != "-" and os.path.exists(name)]
