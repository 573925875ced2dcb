"""`netbrace stages`."""

from __future__ import annotations

import argparse
import json
import textwrap
from typing import Any

from netbrace.cli.streams import say, show
from netbrace.model.phrases import shown
from solvers.runtime.errors import InputError

_FIELDS = ("takes", "emits", "guarantees")


def register(commands: Any) -> None:
    parser = commands.add_parser(
        "stages",
        help="list the stages",
        description="List what each stage takes, emits and guarantees at the default alpha. "
        "b is a site's degree bound and t the number of terminals.",
        epilog="example: netbrace solve links.csv -k 3 --method paper --stage cheriyan-vegh --tree",
    )
    parser.add_argument("--json", action="store_true", help="print the list as JSON")
    parser.set_defaults(run=run)


def _line(field: str, text: str) -> str:
    return textwrap.fill(f"  {field:<12}{shown(text)}", width=100, subsequent_indent=" " * 14)


def run(args: argparse.Namespace) -> int:
    from pipeline.catalogue import BUILT_IN, announced, find_stage

    listed = []
    for name in dict.fromkeys([*BUILT_IN, *announced()]):
        try:
            stage = find_stage(name)
        except InputError as error:
            say(f"warning: {error}")
        else:
            listed.append({"name": name} | {field: str(getattr(stage, field)) for field in _FIELDS})
    blocks = ("\n".join([shown(row["name"]), *(_line(f, row[f]) for f in _FIELDS)]) for row in listed)
    show(json.dumps(listed) if args.json else "\n\n".join(blocks))
    return 0
