"""Figures, names and cuts as the terminal shows them."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING

# `--help` imports this module, and must not wait for attrs.
if TYPE_CHECKING:
    from netbrace.model.findings import Cut
    from netbrace.model.problem import Limit, Problem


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


def pair(source: Hashable, target: Hashable, directed: bool) -> str:
    return f"{shown(source)} {'->' if directed else '-'} {shown(target)}"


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
    source, target = shown(cut.source), shown(cut.target)
    who = f"from {source} to {target}" if directed else f"between {source} and {target}"
    if not cut.paths:
        return f"there is no path {who}, where the need is {cut.required}"
    lost = [f"site {shown(site)}" for site in cut.sites]
    lost += [f"link {pair(link.source, link.target, directed)}" for link in cut.links]
    verb = ("is" if cut.paths == 1 else "are") + " only" * (cut.paths < cut.required)
    count = f"{verb} {counted(cut.paths, 'path')}"
    return f"there {count} {who}, where the need is {cut.required}: losing {listing(lost)} parts them"


def problem_in_words(problem: Problem) -> str:
    """Say who needs how many paths, and the general port limits."""
    if problem.requirements is not None:
        words = (
            f"{problem.connectivity}-disjoint paths for {counted(len(problem.requirements), 'requirement')}"
        )
    else:
        who = "all sites" if problem.terminals is None else counted(len(problem.terminals), "terminal")
        who = f"between {who}" if problem.root is None else f"from {shown(problem.root)} to {who}"
        words = f"{counted(problem.k or 0, f'{problem.connectivity}-disjoint path')} {who}"
    if problem.max_degree is not None:
        words += f", {counted(problem.max_degree, 'port')} a site"
    if problem.max_in_degree is not None:
        words += f", {counted(problem.max_in_degree, 'incoming port')} a site"
    return words
