"""The flags on how to solve, which `solve` and `sweep` share."""

from __future__ import annotations

import argparse
import os
import sys
import time
from typing import Any


def add_run_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the method").add_argument
    add(
        "--method",
        choices=("auto", "paper", "exact"),
        default="auto",
        help="auto: the cheapest design found within the ports (default); exact: with proof; "
        "paper: the published algorithm, with its guarantee",
    )
    add(
        "--best-effort",
        action="store_true",
        help="where the candidates cannot give k paths, give as many as they can",
    )
    add(
        "--objective",
        choices=("cost", "degree"),
        default="cost",
        help="degree: the fewest ports first, then cost",
    )
    add(
        "--stage",
        action="append",
        default=[],
        metavar="NAME",
        help="put a stage, or module:Class, ahead of the method's own",
    )
    add("--alpha", type=int, metavar="A", help="the paper rounds at 1/A (default 2 if directed, else 4)")
    add(
        "--improve",
        type=int,
        metavar="ROUNDS",
        help="the most rounds of improvement; 0 returns the first design",
    )
    add("--gap", type=share, default=0.0, metavar="G", help="stop within G of the bound, as 0.01 or 1%%")
    add(
        "--time-limit",
        type=float,
        metavar="SECONDS",
        help="then return the best design so far, as Ctrl-C does",
    )
    add("--seed", type=int, default=0, metavar="N", help="the same seed gives the same design (default 0)")
    add("--backend", choices=("highs", "cbc"), default="highs", help="the LP solver (default highs)")
    _add_placement(parser)


def _add_placement(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("where to solve (by default, on this process's threads)")
    either = group.add_mutually_exclusive_group().add_argument
    either("--workers", type=int, metavar="N", help="in N local processes")
    either("--scheduler", metavar="ADDRESS", help="on a Dask cluster: tcp://HOST:PORT, or a scheduler file")
    add = group.add_argument
    add("--checkpoint", metavar="DIR", help="keep solved subproblems there, so that the same command resumes")
    add("--dashboard", action="store_true", help="with --workers, serve Dask's dashboard on this machine")


def share(text: str) -> float:
    """Read 0.01 or 1%."""
    return float(text[:-1]) / 100 if text.endswith("%") else float(text)


def allow_local_stages(args: argparse.Namespace) -> None:
    """Let --stage module:Class find a module in the working folder, after all installed ones."""
    if any(":" in name for name in args.stage):
        sys.path.append(os.getcwd())


def run_options(args: argparse.Namespace, began: float) -> dict[str, Any]:
    """Return the keyword arguments for the flags. The time limit counts from the monotonic time `began`."""
    allow_local_stages(args)
    limit = args.time_limit
    if limit is not None and limit > 0:
        limit = max(limit - (time.monotonic() - began), 0.0)
    names = ["method", "best_effort", "objective", "alpha", "improve", "gap", "seed", "backend"]
    names += ["workers", "scheduler", "checkpoint", "dashboard"]
    return {name: getattr(args, name) for name in names} | {"stages": args.stage, "time_limit": limit}
