"""What a design has to achieve."""

from __future__ import annotations

import numbers
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import attrs

from solvers.runtime.errors import InputError

CONNECTIVITIES = ("node", "element", "edge")
DEFAULT_K = 2
LARGEST_COUNT = 1_000_000


def whole_number(value: Any, name: str, least: int = 0, most: int = LARGEST_COUNT) -> int:
    """Return `value` as an int, or say why it cannot be the option `name`."""
    number = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if not (number and least <= value <= most and value == int(value)):
        raise InputError(f"{name} must be a whole number from {least} to {most:,}, not {value!r}")
    return int(value)


def _k(value: int | None) -> int | None:
    return None if value is None else whole_number(value, "k", 1)


def _ports(value: int | None) -> int | None:
    return None if value is None else whole_number(value, "max_degree")


def _incoming_ports(value: int | None) -> int | None:
    return None if value is None else whole_number(value, "max_in_degree")


def _connectivity(value: Any) -> str | None:
    if value is not None and value not in CONNECTIVITIES:
        raise InputError(f"connectivity must be node, element or edge, not {value!r}")
    return None if value is None else str(value)


def _site(value: Any) -> Hashable:
    if isinstance(value, list | tuple):
        return tuple(map(_site, value))
    if not isinstance(value, Hashable):
        raise InputError(f"{value!r} cannot be the name of a site")
    return value


def _listed(values: Any, complaint: str) -> list[Any]:
    if isinstance(values, str | bytes | Mapping) or not isinstance(values, Iterable):
        raise InputError(f"{complaint}, not {values!r}")
    return list(values)


def _terminals(values: Iterable[Hashable] | None) -> tuple[Hashable, ...] | None:
    if values is None:
        return None
    return tuple(dict.fromkeys(map(_site, _listed(values, "terminals must be a list of sites"))))


def _requirements(rows: Iterable[Iterable[Any]] | None) -> tuple[tuple[Hashable, Hashable, int], ...] | None:
    if rows is None:
        return None
    triples = []
    for number, row in enumerate(_listed(rows, "requirements must be a list of (source, target, k)"), 1):
        complaint = f"requirement {number} must be (source, target, k)"
        items = _listed(row, complaint)
        if len(items) != 3:
            raise InputError(f"{complaint}, not {row!r}")
        k = whole_number(items[2], f"k of requirement {number}")
        triples.append((_site(items[0]), _site(items[1]), k))
    return tuple(triples)


@attrs.frozen(kw_only=True)
class Problem:
    """Who needs how many disjoint paths, and how many links a site can take.

    A field left at None takes the value that the input file gives, and otherwise its default.

    Attributes:
        k: Disjoint paths per pair (default 2).
        connectivity: What paths may not share: "node" (the default; links and inner sites),
            "element" (links and sites other than terminals) or "edge" (links).
        terminals: Only pairs of these sites need paths.
        root: Paths lead from this site to every other, or to the terminals.
        requirements: Explicit (source, target, k) triples, in place of the above.
        max_degree: Links per site; in a directed network, outgoing links.
        max_in_degree: Incoming links per site, in a directed network.

    >>> Problem(max_degree=3).over(Problem(k=1, max_degree=2)).as_dict()
    {'k': 1, 'max_degree': 3}
    """

    k: int | None = attrs.field(default=None, converter=_k)
    connectivity: str | None = attrs.field(default=None, converter=_connectivity)
    terminals: tuple[Hashable, ...] | None = attrs.field(default=None, converter=_terminals)
    root: Hashable | None = attrs.field(default=None, converter=_site)
    requirements: tuple[tuple[Hashable, Hashable, int], ...] | None = attrs.field(
        default=None, converter=_requirements
    )
    max_degree: int | None = attrs.field(default=None, converter=_ports)
    max_in_degree: int | None = attrs.field(default=None, converter=_incoming_ports)

    def __attrs_post_init__(self) -> None:
        if self.requirements is not None and self.root is not None:
            raise InputError("give either a root or requirements: both say who needs the paths")

    @classmethod
    def from_dict(cls, fields: Mapping[str, Any]) -> Problem:
        """Build a problem from the `problem` object of an instance file."""
        if not isinstance(fields, Mapping):
            raise InputError(f'the problem must be an object such as {{"k": 2}}, not {fields!r}')
        known = attrs.fields_dict(cls)
        for key in fields:
            if key not in known:
                raise InputError(f"the problem has an unknown key {key!r}; the keys are {', '.join(known)}")
        return cls(**fields)

    def as_dict(self) -> dict[str, Any]:
        """Return the fields that are set."""
        return {key: value for key, value in attrs.asdict(self, recurse=False).items() if value is not None}

    def over(self, base: Problem) -> Problem:
        """Return `base` with every field that is set here replaced."""
        kept = base.as_dict()
        if self.requirements is not None:
            kept.pop("root", None)
        elif self.root is not None or self.terminals is not None:
            kept.pop("requirements", None)
        return Problem(**{**kept, **self.as_dict()})
