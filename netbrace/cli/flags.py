"""Declared options as argparse's flags."""

from __future__ import annotations

import argparse
from collections.abc import Iterable
from typing import Any

from netbrace.options.declaration import Group, Option
from solvers.runtime.errors import InputError


class _Flag(argparse.Action):
    """Takes an option's value. A repeated flag is joined if the option says how, and else must agree."""

    def __init__(self, *args: Any, option: Option, **settings: Any) -> None:
        super().__init__(*args, **settings)
        self._option = option

    def __call__(self, parser: Any, namespace: Any, text: Any, flag: str | None = None) -> None:
        option = self._option
        seen = vars(namespace).setdefault("_seen", {}).setdefault(self.dest, [])
        try:
            seen.append(flag != option.opposite if self.nargs == 0 else option.parse(text))
            value = option.join(list(seen)) if option.join else seen[-1]
        except InputError as error:
            raise argparse.ArgumentError(self, str(error)) from None
        except ValueError:
            kind = "a whole number" if option.parse is int else "a number"
            raise argparse.ArgumentError(self, f"expected {kind}, not {text!r}") from None
        if not option.join and len(seen) > 1 and seen[0] != value:
            clash = "both are given" if self.nargs == 0 else f"given twice, as {seen[0]!r} and {value!r}"
            raise argparse.ArgumentError(self, f"{clash}; keep one")
        setattr(namespace, self.dest, value)


def add_flags(parser: argparse.ArgumentParser, groups: Iterable[Group]) -> None:
    """Add each group's options. Their values end up under the options' names."""
    for group in groups:
        section = parser.add_argument_group(group.title)
        for option in group.options:
            if option.help is None:
                parser.set_defaults(**{option.name: option.default})
                continue
            flags = [option.spelling, *filter(None, [option.opposite])]
            section.add_argument(
                *flags,
                action=_Flag,
                option=option,
                dest=option.name,
                nargs=0 if option.opposite or option.default is False else None,
                default=option.default,
                choices=option.choices,
                metavar=option.metavar,
                help=option.help.replace("%", "%%"),
            )
