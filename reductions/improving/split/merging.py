"""Putting together the changes that were made to one design side by side."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import attrs
import numpy as np

from solvers.graph.instance import Instance
from solvers.runtime.arrays import Ints, id_set, union, without
from solvers.runtime.clock import Clock

_CUTS = 64
_MOST_TRIES = 12


@attrs.frozen(eq=False)
class Change:
    """It saves something, and keeps the degree bounds beside any other, for it has nodes of its own."""

    dropped: Ints
    added: Ints


def _clashes(instance: Instance, design: Ints, changes: list[Change], clock: Clock) -> Iterator[Ints]:
    """For some cuts that the changed design leaves short, yield the changes that took an edge from each."""
    cuts = instance.graph(design).cuts(instance.requirement.plan, most=_CUTS, stop=clock.flag)
    tail, head = instance.network.ends(np.concatenate([change.dropped for change in changes]))
    owner = np.repeat(np.arange(len(changes)), [len(change.dropped) for change in changes])
    for cut in map(cuts.at, range(cuts.size)):
        side = np.full(instance.network.nodes, -1, dtype=np.int8)
        side[cut.inner], side[cut.boundary] = 1, 0
        yield id_set(owner[side[tail] * side[head] < 0])


def merged(
    instance: Instance, design: Ints, changes: list[Change], mend: Callable[[Ints], Ints | None], clock: Clock
) -> Ints:
    """Return a design that is no dearer, with the changes that go together. `mend` may save a broken one."""
    cost = instance.cost
    changes = sorted(changes, key=lambda change: cost(change.added) - cost(change.dropped))
    for _ in range(_MOST_TRIES):
        if not changes:
            break
        dropped, added = union(*(it.dropped for it in changes)), union(*(it.added for it in changes))
        changed = union(without(design, dropped), added)
        if (mended := mend(changed)) is not None and cost(mended) < cost(design):
            return mended
        if clock.stopped:
            break
        # Of the changes that clash, the one that saves most gets another try.
        given_up = union(*(some[len(some) > 1 :] for some in _clashes(instance, changed, changes, clock)))
        changes = [changes[i] for i in without(np.arange(len(changes)), given_up)]
    return design
