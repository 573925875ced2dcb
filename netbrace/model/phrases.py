"""Figures, names, cuts, failures and problems as the terminal shows them."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING

from netbrace.options.problem import DEFAULT_K, ROUTE_LIMITS

# `--help` imports this module, and must not wait for attrs.
if TYPE_CHECKING:
    from netbrace.model.findings import Cut
    from netbrace.model.problem import Limit, Problem
    from netbrace.model.routes import Breach, Case, Failure


def shown(text: Hashable) -> str:
    """Return a name as text that cannot steer a terminal."""
    return "".join(c if c.isprintable() or c == "\xa0" else repr(c)[1:-1] for c in str(text))


def figure(value: float) -> str:
    """Return a cost with two decimals, or with enough to show a small one."""
    if value == int(value) and abs(value) < 1e15:
        return f"{int(value):,}"
    return f"{value:,.2f}" if 1 <= abs(value) < 1e15 else f"{value:.4g}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def listing(items: Sequence[str], most: int = 8) -> str:
    """Join items with commas and "and"; of a long list, the first few."""
    items = [*items[:most], f"{len(items) - most:,} more"] if len(items) > most else items
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def pair(source: Hashable | None, target: Hashable, directed: bool) -> str:
    """Name two ends. Without a source, it is any hub."""
    return f"{'hubs' if source is None else shown(source)} {'->' if directed else '-'} {shown(target)}"


def limit_in_words(limit: Limit | None) -> str:
    """Return a limit as its flag takes it.

    >>> limit_in_words(None), limit_in_words(2.5), limit_in_words((5, None))
    ('any', '2.5', '5:')
    """
    if limit is None:
        return "any"
    parts = limit if isinstance(limit, tuple) else (limit,)
    return ":".join("" if part is None else f"{part:.12g}" for part in parts)


def cut_in_words(cut: Cut, directed: bool) -> str:
    """Say how many paths a pair has, and whose loss parts it."""
    who = ends_in_words(cut.source, cut.target, directed)
    if not cut.paths:
        return f"there is no path {who}, where the need is {cut.required:,}"
    lost = [f"site {shown(site)}" for site in cut.sites]
    lost += [f"link {pair(link.source, link.target, directed)}" for link in cut.links]
    verb = ("is" if cut.paths == 1 else "are") + " only" * (cut.paths < cut.required)
    count = f"{verb} {counted(cut.paths, 'path')}"
    return f"there {count} {who}, where the need is {cut.required:,}: losing {listing(lost)} parts them"


def doubts_in_words(doubts: Sequence[str]) -> str:
    """Return the sentence that goes before a bad verdict on an input whose reading is in doubt."""
    return f"The input may have been misread: {'; '.join(shown(doubt).rstrip('.') for doubt in doubts)}."


def failure_in_words(failure: Failure, directed: bool) -> str:
    """Name a failure, as "site Leeds", "link Leeds - York" or "risk group A1 bridge"."""
    if failure.link is not None:
        return f"link {pair(failure.link.source, failure.link.target, directed)}"
    return f"{'site' if failure.kind == 'site' else 'risk group'} {shown(failure.name)}"


def ends_in_words(source: Hashable | None, target: Hashable, directed: bool) -> str:
    """Say whom a route joins. Without a source, it is from any hub."""
    if source is None:
        return f"from a hub to {shown(target)}"
    return ("from {} to {}" if directed else "between {} and {}").format(shown(source), shown(target))


def losses_in_words(case: Case, directed: bool) -> str:
    """Say what has failed, as "when site Leeds fails"."""
    lost = [failure_in_words(failure, directed) for failure in case.failures]
    return f"when {listing(lost)} fail{'s' * (len(lost) == 1)}" if lost else "with no failure"


def breach_in_words(breach: Breach, directed: bool, unit: str = "") -> str:
    """Say which failures break which pair, and by how much. `unit` is that of lengths."""
    start, who = losses_in_words(breach, directed), ends_in_words(breach.source, breach.target, directed)
    value, limit = breach.value, breach.limit
    if breach.route is None or value is None or limit is None:
        return f"{start}, no route is left {who}"
    unit = f" {unit}" if unit and breach.rule == "max_length" else ""
    reached, allowed = figure(value), figure(limit)
    if reached == allowed:
        reached, allowed = f"{value:,.12g}", f"{limit:,.12g}"
    size = {"max_hops": "has {} hops", "max_length": "is {} long", "max_stretch": "is {} times the shortest"}
    found = size[str(breach.rule)].format(reached + unit)
    excess = f"{figure(value - limit)}{unit} over the limit of {allowed}{unit}"
    return f"{start}, the best route {who} {found}, {excess}"


def problem_in_words(problem: Problem) -> str:
    """Say who needs how many paths, the general port limits, and the rules."""
    return "; ".join([needs_in_words(problem), *rules_in_words(problem)])


def needs_in_words(problem: Problem) -> str:
    """Say who needs how many paths, and the general port limits."""
    kind = f"{problem.connectivity or 'node'}-disjoint path"
    if problem.requirements is not None:
        words = f"{kind}s for {counted(len(problem.requirements), 'requirement')}"
    else:
        start = shown(problem.root) if problem.root is not None else hubs_in_words(problem)
        who = "all sites" if problem.terminals is None else counted(len(problem.terminals), "terminal")
        words = f"{counted(problem.k or DEFAULT_K, kind)} {f'from {start} to' if start else 'between'} {who}"
    if problem.max_degree is not None:
        words += f", {counted(problem.max_degree, 'port')} a site"
    if problem.max_in_degree is not None:
        words += f", {counted(problem.max_in_degree, 'incoming port')} a site"
    return words


def hubs_in_words(problem: Problem) -> str:
    """Name a few hubs, or count many; return nothing if the problem has none."""
    hubs = problem.hubs or ()
    if len(hubs) > 3:
        return f"{len(hubs):,} hubs"
    return f"the hub{'s' * (len(hubs) > 1)} {listing(list(map(shown, hubs)))}" if hubs else ""


def rules_in_words(problem: Problem) -> list[str]:
    """Return a phrase for each rule that names an attribute or limits routes."""
    named = {
        "each site's own k": problem.site_k,
        "site costs": problem.site_cost,
        "risk groups": problem.risks,
    }
    phrases = [f"{what} from '{shown(name)}'" for what, name in named.items() if name is not None]
    for rule in ROUTE_LIMITS:
        if getattr(problem, rule) is not None:
            intact, after = problem.limits(rule)
            words = f"{rule.removeprefix('max_')} at most {intact:,.12g}"
            later = "any" if after == math.inf else f"{after:,.12g}"
            phrases.append(words if after == intact else f"{words} intact and {later} after failures")
    return phrases
