"""Local search along alternating trails, which by turns drop an edge of the design and add another.

A closed trail keeps every degree. An open one ends where a node has an edge to spare, or a free port.
A cut that a trail has weakened parts the ends of a dropped edge, so a few local flows tell whether all
paths survive. A kick makes some edges dear for a while, and is undone unless it leads to no worse.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solvers.flows.adjacency import Adjacency
from solvers.heuristics.spanning.held import WORK, Flow, Held, has_paths, toggle
from solvers.heuristics.spanning.lin_kernighan import draw
from solvers.runtime.arrays import Flags, Ints, IntsOut, ints
from solvers.runtime.bare import bare_step
from solvers.runtime.compiled import kernel

_LONGEST = 15
_SHORT = 5
_TRIES = 300
_REFUSAL = 40
"""A trail that breaks a cut counts as this many tries."""
_BUMPS, _WALK = 3, 4
_LOG = 1 << 12
_LOGGED, _FIRST, _WAITING, _RANDOM = range(4)


class Terms(NamedTuple):
    """What a design is held to. Edges are numbered by their cost less their ends' potentials."""

    cost: Ints
    bought: Flags
    potential: Ints
    need: Ints
    most: Ints
    """The degree that an end may reach, bought edges included."""
    k: int
    root: int
    """If not negative, an arc that is dropped calls for paths from here, and not from its own tail."""
    sight: int
    bump: int
    """About how much a kick adds to an edge's cost."""


class Search(NamedTuple):
    extra: IntsOut
    """What a kick has added to each edge's cost."""
    on_trail: IntsOut
    closing: IntsOut
    """The cheapest edge outside the design from the trail's start to each end, plus one."""
    trail: IntsOut
    reached: IntsOut
    cursor: IntsOut
    gain: IntsOut
    log: IntsOut
    queue: IntsOut
    queued: IntsOut
    state: IntsOut


@bare_step
def _wake(held: Held, search: Search, e: int) -> None:
    for side in range(2):
        v = held.head[e] if side else held.tail[e]
        if not search.queued[v]:
            search.queue[(search.state[_FIRST] + search.state[_WAITING]) % len(search.queue)] = v
            search.queued[v] = 1
            search.state[_WAITING] += 1


@bare_step
def _exchange(held: Held, flow: Flow, terms: Terms, search: Search, length: int) -> bool:
    """Exchange the edges of the trail, unless that loses a path."""
    trail, nodes = search.trail, len(flow.shared)
    for i in range(length):
        toggle(held, trail[i])
    safe = True
    for i in range(length):
        if safe and not held.chosen[trail[i]]:
            u, v = held.tail[trail[i]] if terms.root < 0 else terms.root, held.head[trail[i]] % nodes
            safe = u == v or has_paths(held, flow, u, v, terms.k)
    for i in range(length):
        if safe:
            search.log[search.state[_LOGGED]] = trail[i]
            search.state[_LOGGED] += 1
            _wake(held, search, trail[i])
        else:
            toggle(held, trail[i])
    return safe


@bare_step
def _follow(
    graph: Adjacency,
    held: Held,
    flow: Flow,
    terms: Terms,
    search: Search,
    first: int,
    spare: int,
    longest: int,
) -> bool:
    """Make an exchange along a trail from `first`, if a bounded search finds one that pays.

    `spare` is an edge that `first` could take in place of the one that it drops, or -1.
    """
    trail, reached, cursor, gain, on_trail = (
        search.trail,
        search.reached,
        search.cursor,
        search.gain,
        search.on_trail,
    )
    degree, potential, extra = held.degree, terms.potential, search.extra
    loose = degree[first] > terms.need[first]
    # As in Lin and Kernighan's search, a trail goes on only while it is ahead.
    behind = 0 if loose else potential[first]
    depth, tries, done, reached[0], cursor[0], gain[0] = 0, 0, False, first, 0, 0
    while depth >= 0:
        v, adds = reached[depth], depth & 1
        count = graph.start[v + 1] - graph.start[v] if adds else degree[v]
        if done or tries > _TRIES or depth == longest or cursor[depth] >= count:
            depth -= 1
            on_trail[trail[max(depth, 0)]] = 0
            continue
        e = graph.edge[graph.start[v] + cursor[depth]] if adds else held.edge[held.start[v] + cursor[depth]]
        cursor[depth] += 1
        flow.state[WORK] += 1
        w = held.tail[e] + held.head[e] - v
        if adds and gain[depth] - terms.cost[e] + potential[w] <= behind:
            cursor[depth] = count
            continue
        if on_trail[e] or held.chosen[e] == adds or terms.bought[e]:
            continue
        saved = gain[depth] + (terms.cost[e] + extra[e]) * (1 - 2 * adds)
        trail[depth], on_trail[e], last = e, 1, -1
        depth, tries = depth + 1, tries + 1
        reached[depth], cursor[depth], gain[depth] = w, 0, saved
        if w == first or (longest > _SHORT and depth <= _SHORT):
            continue
        if not (degree[w] < terms.most[w] if adds else degree[w] > terms.need[w]):
            last = search.closing[w] - 1
            if adds or last < 0:
                continue
        elif not loose:
            last = spare if adds or not search.closing[w] else search.closing[w] - 1
            if last < 0 or (adds and held.tail[last] + held.head[last] - first == w):
                continue
        if last < 0 or not on_trail[last]:
            trail[depth] = last
            if saved > (0 if last < 0 else terms.cost[last] + extra[last]):
                done = _exchange(held, flow, terms, search, depth + (last >= 0))
                tries += _REFUSAL
    return done


@bare_step
def _descend(
    graph: Adjacency, held: Held, flow: Flow, terms: Terms, search: Search, work: int, stop: Ints
) -> None:
    state = search.state
    while state[_WAITING]:
        v, spare = search.queue[state[_FIRST]], -1
        search.queued[v], state[_FIRST] = 0, (state[_FIRST] + 1) % len(search.queue)
        state[_WAITING] -= 1
        # Only what follows a kick may have to be undone.
        state[_LOGGED] *= state[_RANDOM + 1]
        if stop[0] or flow.state[WORK] > work or state[_LOGGED] > _LOG - 2 * _LONGEST:
            continue
        for a in range(graph.start[v + 1] - 1, graph.start[v] - 1, -1):
            e, w = graph.edge[a], graph.to[a]
            if not held.chosen[e]:
                search.closing[w] = e + 1
                if held.degree[w] < terms.most[w] and (spare < 0 or terms.cost[e] < terms.cost[spare]):
                    spare = e
        for longest in range(_SHORT, _LONGEST + 1, _LONGEST - _SHORT):
            if _follow(graph, held, flow, terms, search, v, spare, longest):
                break
        for a in range(graph.start[v], graph.start[v + 1]):
            search.closing[graph.to[a]] = 0


@kernel
def _search(
    graph: Adjacency, held: Held, flow: Flow, terms: Terms, search: Search, work: int, stop: Ints
) -> None:
    state, log, bumped = search.state, search.log, np.empty(_BUMPS, np.int64)
    for turn in range(work):
        if turn & 1:
            state[_LOGGED], state[_RANDOM + 1], v = 0, 1, draw(state, _RANDOM, len(held.degree))
            for i in range(_BUMPS * _WALK):
                e = 0
                if held.degree[v]:
                    e = held.edge[held.start[v] + draw(state, _RANDOM, held.degree[v])]
                    v = held.tail[e] + held.head[e] - v
                bumped[i // _WALK] = e
        for i in range(_BUMPS if turn else 0):
            search.extra[bumped[i]] = draw(state, _RANDOM, 2 * terms.bump) if turn & 1 else 0
            _wake(held, search, bumped[i])
        _descend(graph, held, flow, terms, search, work, stop)
        if turn and not turn & 1:
            saved = 0
            for i in range(state[_LOGGED] - 1, -1, -1):
                saved += terms.cost[log[i]] * (1 - 2 * held.chosen[log[i]])
                toggle(held, log[i])
            for i in range(state[_LOGGED] if saved >= 0 else 0):
                toggle(held, log[i])
        if not turn & 1 and (stop[0] or flow.state[WORK] > work):
            return


def exchanged(
    tail: Ints, head: Ints, chosen: Flags, shared: Flags, terms: Terms, work: float, seed: int, stop: Ints
) -> Flags:
    """Return a choice of the edges, between ends, that has the paths and is no dearer than `chosen`."""
    ends, number = len(terms.need), np.repeat(np.arange(len(tail)), 2)
    # Each end lists its edges by number.
    origin, other = np.column_stack([tail, head]).ravel(), np.column_stack([head, tail]).ravel()
    arcs = Adjacency.of(ends, origin, other, directed=True)
    graph = arcs._replace(edge=number[arcs.edge])
    owner, taken = origin[arcs.edge], chosen[graph.edge]
    lists = graph.edge[np.lexsort((-graph.edge, ~taken, owner))]
    held = Held(graph.start, lists, np.bincount(owner[taken], minlength=ends), ints(chosen), tail, head)
    sizes = len(tail), len(tail), ends, *[_LONGEST + 2] * 4, _LOG
    scratch = (np.zeros(size, dtype=np.int64) for size in sizes)
    search = Search._make([*scratch, np.arange(ends), np.ones(ends, np.int64), ints([0, 0, ends, seed, 0])])
    _search(graph, held, Flow.of(shared, len(tail), terms.sight), terms, search, int(work), stop)
    return held.chosen > 0
