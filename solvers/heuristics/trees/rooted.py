"""A rooted tree inside a kernel. Every edit is a change of one node's parent, which a log can undo."""

from __future__ import annotations

from typing import NamedTuple

from solvers.runtime.arrays import Flags, Floats, FloatsOut, Ints, IntsOut
from solvers.runtime.bare import bare_step


class Rooted(NamedTuple):
    """`up` is -1 outside the tree, and the node itself at the top of a piece. `via` is the edge up, or -1."""

    up: IntsOut
    via: IntsOut
    degree: IntsOut
    room: IntsOut
    """Spare ports. Each that a node is short of costs `fine`."""
    log: IntsOut
    """Where the log ends, and then for each edit the node with its former parent and edge."""
    change: FloatsOut
    """What the logged edits cost."""
    cost: Floats
    toll: Floats
    ports: Ints
    """What each edge takes at its upper end: 0 if it is bought already."""
    terminal: Flags
    both_ends: int
    """1 if an edge takes a port at its lower end too."""
    fine: float


@bare_step
def hang(tree: Rooted, v: int, parent: int, edge: int) -> None:
    """Give a node another parent."""
    up, via, degree, room, log, change, cost, toll, ports, _, both_ends, fine = tree
    end = log[0]
    log[end], log[end + 1], log[end + 2], log[0] = v, up[v], via[v], end + 3
    for sign in range(-1, 2, 2):
        if via[v] >= 0:
            change[0] += sign * cost[via[v]]
            for lower in range(2):
                w = v if lower else up[v]
                spare = room[w] - sign * ports[via[v]] * (both_ends if lower else 1)
                change[0] += fine * (min(room[w], 0) - min(spare, 0))
                change[0] += toll[w] * (min(degree[w] + sign, 1) - min(degree[w], 1))
                degree[w], room[w] = degree[w] + sign, spare
        up[v], via[v] = parent, edge


@bare_step
def turn(tree: Rooted, v: int, parent: int, edge: int, last: int) -> None:
    """Hang a node elsewhere, and turn round the path from it up to `last`, whose edge up is dropped."""
    while parent != last:
        above, over = tree.up[v], tree.via[v]
        hang(tree, v, parent, edge)
        v, parent, edge = above, v, over


@bare_step
def trim(tree: Rooted, v: int, none: int) -> None:
    """Remove the dead end that starts at a node."""
    while tree.degree[v] == 1 and tree.via[v] >= 0 and not tree.terminal[v]:
        above = tree.up[v]
        hang(tree, v, none, none)
        v = above
