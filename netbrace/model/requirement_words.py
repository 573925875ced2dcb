"""What a design had to achieve, in a planner's words."""

from __future__ import annotations

from netbrace.model.escaping import printable
from netbrace.model.phrases import counted, hubs_in_words, rules_in_words
from netbrace.model.problem import DEFAULT_K
from netbrace.model.result import Result

_UNSHARED = {
    "node": "no link and no site",
    "element": "no link and no site but terminals",
    "edge": "no link",
}


def requirement_words(design: Result) -> str:
    """Say who needs how many paths, how many ports a site has, and the rules."""
    problem = design.problem
    needs = set(design.needs.values()) if problem.site_k and design.needs else {problem.k or DEFAULT_K}
    if problem.requirements is not None:
        needs = {k for _, _, k in problem.requirements} or {0}
        who = f"for {counted(len(problem.requirements), 'listed pair')}"
    elif problem.root is not None or problem.hubs:
        served = set(problem.terminals or ()) - {problem.root, *(problem.hubs or ())}
        ends = "every site" if problem.terminals is None else counted(len(served), "terminal")
        who = f"from {hubs_in_words(problem) or printable(problem.root)} to {ends}"
    elif problem.terminals is not None and len(problem.terminals) == 2:
        who = f"between {' and '.join(map(printable, problem.terminals))}"
    elif problem.terminals is not None:
        who = f"between any two of {counted(len(problem.terminals), 'terminal')}"
    else:
        who = "between any two sites"
    words = f"{'Up to ' if len(needs) > 1 else ''}{counted(max(needs), 'path')} {who}"
    if max(needs) > 1:
        words += f", sharing {_UNSHARED[problem.connectivity or 'node']}"
    if problem.max_degree is not None:
        port = "outgoing port" if design.topology.directed else "port"
        words += f"; {counted(problem.max_degree, port)} per site"
    if problem.max_in_degree is not None:
        words += f"; {counted(problem.max_in_degree, 'incoming port')} per site"
    return "; ".join([words, *rules_in_words(problem)])
