"""What a design has to achieve."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any

import attrs

from netbrace.options.checks import LARGEST_COUNT as LARGEST_COUNT
from netbrace.options.checks import amount, whole_number
from netbrace.options.problem import CONNECTIVITIES
from netbrace.options.problem import DEFAULT_K as DEFAULT_K
from solvers.runtime.errors import InputError

_PLAIN_NAMES = (str, int)
_RIVALS = (("root", "requirements"), ("root", "hubs"), ("hubs", "requirements"), ("site_k", "requirements"))

Limit = float | tuple[float | None, float | None]
"""One value that always holds, or one for the intact network and one after failures."""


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
    if hasattr(values, "itertuples"):
        # A data frame would iterate over its headings.
        rows = list(values.itertuples(index=False, name=None))
        return [row[0] if len(row) == 1 else row for row in rows]
    return list(values)


def _terminals(values: Iterable[Hashable] | None) -> tuple[Hashable, ...] | None:
    if values is None:
        return None
    return tuple(dict.fromkeys(map(_site, _listed(values, "terminals must be a list of sites"))))


def _hubs(values: Iterable[Hashable] | None) -> tuple[Hashable, ...] | None:
    if values is None:
        return None
    hubs = tuple(dict.fromkeys(map(_site, _listed(values, "hubs must be a list of sites"))))
    if not hubs:
        raise InputError("the list of hubs is empty; leave it out to connect the sites with each other")
    return hubs


def _names_attribute(_: Problem, field: attrs.Attribute[Any], value: Any) -> None:
    if value is not None and not (isinstance(value, str) and value.strip()):
        raise InputError(f"{field.name} must be the name of an attribute, not {value!r}")


def _limit(value: Any, name: str, check: Callable[[Any], float]) -> Limit | None:
    if value is None:
        return None
    if isinstance(value, str | bytes | Mapping) or not isinstance(value, Iterable):
        return check(value)
    parts = [None if part is None else check(part) for part in value]
    if len(parts) != 2:
        raise InputError(f"{name} takes one value, or two: intact and after failures; not {value!r}")
    return None if parts == [None, None] else (parts[0], parts[1])


def _hops(value: Any) -> Limit | None:
    return _limit(value, "max_hops", lambda part: whole_number(part, "max_hops", 1))


def _length(value: Any) -> Limit | None:
    return _limit(value, "max_length", lambda part: amount(part, "max_length"))


def _stretch(value: Any) -> Limit | None:
    return _limit(value, "max_stretch", lambda part: amount(part, "max_stretch", least=1))


class Triples(tuple[tuple[Hashable, Hashable, int], ...]):
    """Checked requirements. There can be millions, so a changed problem takes them as they are."""


def _requirements(rows: Iterable[Iterable[Any]] | None) -> tuple[tuple[Hashable, Hashable, int], ...] | None:
    if rows is None or isinstance(rows, Triples):
        return rows
    listed = _listed(rows, "requirements must be a list of (source, target, k)")
    return Triples(row if _is_plain(row) else _triple(row, number) for number, row in enumerate(listed, 1))


def _is_plain(row: Any) -> bool:
    return (
        type(row) is tuple
        and len(row) == 3
        and type(row[0]) in _PLAIN_NAMES
        and type(row[1]) in _PLAIN_NAMES
        and type(row[2]) is int
        and 0 <= row[2] <= LARGEST_COUNT
    )


def _triple(row: Any, number: int) -> tuple[Hashable, Hashable, int]:
    if type(row) is list and _is_plain(triple := tuple(row)):
        return triple
    complaint = f"requirement {number} must be (source, target, k)"
    items = _listed(row, complaint)
    if len(items) != 3:
        raise InputError(f"{complaint}, not {row!r}")
    return _site(items[0]), _site(items[1]), whole_number(items[2], f"k of requirement {number}")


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
        hubs: Every other site, or terminal, needs its paths from any of these sites.
        site_k: The site attribute that holds each site's own k.
        site_cost: The site attribute that holds the cost of opening the site.
        risks: The attribute of links and sites that lists their risk groups, each of which fails as one.
        max_hops: The most links on a route: one value, or (intact, after failures) with None for no limit.
        max_length: The longest route, in the same way.
        max_stretch: A route's length over that of the shortest on all candidates, in the same way.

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
    hubs: tuple[Hashable, ...] | None = attrs.field(default=None, converter=_hubs)
    site_k: str | None = attrs.field(default=None, validator=_names_attribute)
    site_cost: str | None = attrs.field(default=None, validator=_names_attribute)
    risks: str | None = attrs.field(default=None, validator=_names_attribute)
    max_hops: Limit | None = attrs.field(default=None, converter=_hops)
    max_length: Limit | None = attrs.field(default=None, converter=_length)
    max_stretch: Limit | None = attrs.field(default=None, converter=_stretch)

    def __attrs_post_init__(self) -> None:
        for first, second in _RIVALS:
            if getattr(self, first) is not None and getattr(self, second) is not None:
                first = "a root" if first == "root" else first
                raise InputError(f"give either {first} or {second}: both say who needs the paths")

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
        for first, second in _RIVALS:
            for given, displaced in ((first, second), (second, first)):
                if getattr(self, given) is not None:
                    kept.pop(displaced, None)
        if self.terminals is not None:
            kept.pop("requirements", None)
        return Problem(**{**kept, **self.as_dict()})

    def limits(self, rule: str) -> tuple[float, float]:
        """Return what a limit allows intact and after failures; infinity for no limit.

        >>> Problem(max_hops=(None, 8)).limits("max_hops"), Problem(max_hops=(5, None)).limits("max_hops")
        ((8, 8), (5, inf))
        """
        value = getattr(self, rule)
        parts = value if isinstance(value, tuple) else (value, value)
        intact, after = (math.inf if part is None else part for part in parts)
        return min(intact, after), after
