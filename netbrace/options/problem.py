"""The fields of a problem, as flags. `netbrace.Problem` checks and carries their values."""

from netbrace.options.declaration import Group, Option
from solvers.runtime.errors import InputError

DEFAULT_K = 2
CONNECTIVITIES = ("node", "element", "edge")
ROUTE_LIMITS = ("max_hops", "max_length", "max_stretch")
SWEPT = ("k", "max_degree", "max_in_degree", *ROUTE_LIMITS)
"""The fields that a sweep can vary, from the outermost axis to the innermost."""


def route_limit(text: str) -> float | tuple[float | None, ...]:
    """Read a limit that always holds, or the one intact and the one after failures.

    >>> route_limit("5"), route_limit("1.5:8"), route_limit("5:")
    (5, (1.5, 8), (5, None))
    """
    try:
        numbers = [float(part) if part.strip() else None for part in text.split(":")]
    except ValueError:
        numbers = []
    parts = tuple(int(x) if x and x.is_integer() else x for x in numbers)
    if len(parts) > 2 or all(part is None for part in parts):
        raise InputError(f"expected a number, or INTACT:AFTER such as 5:8, 5: or :8, not {text!r}")
    return parts if len(parts) == 2 else parts[0] or 0


PROBLEM = Group(
    "the problem (flags override the input's own)",
    (
        Option("k", f"disjoint paths per pair (default {DEFAULT_K})", "K", parse=int, flag="-k"),
        Option(
            "connectivity",
            "what paths may not share: sites and links (node, the default), "
            "links and sites other than terminals (element), or links (edge)",
            choices=CONNECTIVITIES,
        ),
        Option("terminals", "only pairs of these sites need paths", "A,B,..|FILE", join=list),
        Option("root", "paths lead from this site to every other, or to the terminals", "S"),
        Option("requirements", "a table of source, target and k", "FILE", join=list),
        Option("max_degree", "links per site (outgoing links, if directed)", "B", parse=int),
        Option("max_in_degree", "incoming links per site, if directed", "B", parse=int),
    ),
)

RULES = Group(
    "the planner's rules (a route limit is one value, or INTACT:AFTER failures)",
    (
        Option("hubs", "every other site needs its paths from any of these", "A,B,..|FILE", join=list),
        Option("site_k", "the site attribute with each site's own k", "NAME"),
        Option("site_cost", "the site attribute with the cost of opening the site", "NAME"),
        Option("risks", "the attribute that lists the risk groups of links and sites, such as ducts", "NAME"),
        Option("max_hops", "the most links on a route, as 5 or 5:8", "H", parse=route_limit),
        Option("max_length", "the longest route", "L", parse=route_limit),
        Option("max_stretch", "a route's length over the shortest on all candidates", "S", parse=route_limit),
    ),
)
