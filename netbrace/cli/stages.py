"""`netbrace stages`."""

from __future__ import annotations

import argparse
import json
import textwrap
from typing import Any

from netbrace.cli.streams import say, show
from netbrace.model.phrases import shown
from netbrace.model.screen import COLUMNS
from solvers.runtime.errors import InputError

_FIELDS = ("takes", "emits", "guarantees")
_SYMBOLS = (
    "In a guarantee, a cost is a multiple of the optimum, b is a site's port limit,\n"
    "and t is the number of terminals."
)


def register(commands: Any) -> None:
    parser = commands.add_parser(
        "stages",
        help="list the stages",
        description="List what each stage takes, emits and guarantees at the default alpha.",
        epilog="example: netbrace solve links.csv -k 3 --method paper --stage cheriyan-vegh --tree",
    )
    parser.add_argument("--json", action="store_true", help="print the list as JSON")
    parser.set_defaults(run=run)


def _block(row: dict[str, str]) -> str:
    lines = (
        textwrap.fill(f"  {field:<12}{shown(row[field])}", width=COLUMNS, subsequent_indent=" " * 14)
        for field in _FIELDS
    )
    return "\n".join([shown(row["name"]), *lines])


def run(args: argparse.Namespace) -> int:
    from pipeline.catalogue import BUILT_IN, DEFAULT, announced, find_stage

    listed = []
    for name in dict.fromkeys([*BUILT_IN, *announced()]):
        try:
            stage = find_stage(name)
        except InputError as error:
            say(f"warning: {error}")
        else:
            listed.append({"name": name} | {field: str(getattr(stage, field)) for field in _FIELDS})
    blocks = {row["name"]: _block(row) for row in listed}
    groups = {
        "The methods auto and exact run those of these stages that apply, in this order.": DEFAULT,
        f"The method paper chooses among these.\n{_SYMBOLS}": [n for n in BUILT_IN if n not in DEFAULT],
        "Installed packages offer these, for --stage.": [name for name in blocks if name not in BUILT_IN],
    }
    parts = ("\n\n".join([title, *(blocks[n] for n in names)]) for title, names in groups.items() if names)
    show(json.dumps(listed) if args.json else "\n\n\n".join(parts))
    return 0
