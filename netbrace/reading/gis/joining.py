"""Strings pieces into links: through the places that are no sites, or as the parts of one feature."""

from __future__ import annotations

import attrs
import numpy as np

from netbrace.model.polylines import Polylines
from netbrace.reading.gis.pieces import Pieces, strung
from solvers.runtime.arrays import Flags, Floats, Ints, Points, flags, floats, gather, ints, offsets


@attrs.frozen(eq=False)
class Chains:
    """Chain i is the pieces `piece[starts[i] : starts[i + 1]]`, in the order in which it runs."""

    starts: Ints
    piece: Ints
    backwards: Flags

    @property
    def chain(self) -> Ints:
        """The chain of each entry of `piece`."""
        return np.repeat(np.arange(len(self.starts) - 1), np.diff(self.starts))

    def take(self, chains: Ints) -> Chains:
        """Return these chains, in this order."""
        starts, entries = gather(self.starts, chains)
        return Chains(starts, self.piece[entries], self.backwards[entries])

    def routes(self, pieces: Pieces) -> Polylines:
        """Return each chain as one line."""
        if np.array_equal(self.starts, np.arange(len(pieces) + 1)) and not self.backwards.any():
            return pieces.lines
        return strung(pieces.lines, self.piece, self.backwards, self.starts)

    def lengths(self, pieces: Pieces) -> Floats:
        """Return the length of each chain, without the gaps between its pieces."""
        return floats(np.bincount(self.chain, pieces.lengths[self.piece], len(self.starts) - 1))

    def ends(self, ends: Ints) -> Ints:
        """Return each chain's two places, given those of the pieces."""
        first, last = self.starts[:-1], self.starts[1:] - 1
        return np.column_stack(
            [
                ends[self.piece[first], ints(self.backwards[first])],
                ends[self.piece[last], ints(~self.backwards[last])],
            ]
        )


def meetings(ends: Ints, free: Flags) -> Ints:
    """Return the pairs of ends, each as 2 x piece + side, that are alone at one of the `free` places."""
    place = ends.ravel()
    paired = np.flatnonzero((free & (np.bincount(place, minlength=len(free)) == 2))[place])
    return paired[np.argsort(place[paired], kind="stable")].reshape(-1, 2)


def through(count: int, joints: Ints) -> Chains:
    """Chain `count` pieces through pairs of ends. A ring of nothing but joints is left out.

    Chains are in the order of their first pieces in the input, and run as those do.
    """
    partner = np.full(2 * count, -1)
    partner[joints] = joints[:, ::-1]
    whole = (partner.reshape(-1, 2) < 0).all(axis=1)
    entries, sizes, firsts = [], [], []
    following = partner.tolist() if len(joints) else []
    for end in np.flatnonzero((partner < 0) & ~np.repeat(whole, 2)).tolist():
        chain = []
        while end >= 0:
            chain.append(end)
            end = following[end ^ 1]
        # Each chain is walked from both sides, and kept once.
        if (first := min(chain)) % 2 == 0:
            entries += chain
            sizes.append(len(chain))
            firsts.append(first // 2)
    single = np.flatnonzero(whole)
    entered = np.concatenate([2 * single, ints(entries)])
    chains = Chains(
        offsets(np.concatenate([np.ones_like(single), ints(sizes)])), entered // 2, entered % 2 == 1
    )
    return chains.take(np.argsort(np.concatenate([single, ints(firsts)])))


def by_feature(pieces: Pieces, count: int) -> Chains:
    """Chain the parts of each of `count` features, whatever their order and direction."""
    starts = offsets(np.bincount(pieces.feature, minlength=count))
    entered = 2 * np.arange(len(pieces))
    for feature in np.flatnonzero(np.diff(starts) > 1).tolist():
        first, stop = starts[feature : feature + 2]
        entered[first:stop] = 2 * first + ints(_walk(pieces.space[pieces.tips[first:stop].ravel()]))
    return Chains(starts, entered // 2, flags(entered % 2))


def _walk(tips: Points) -> list[int]:
    """Return the end at which each part is entered. The first grows at the side nearer to another."""
    chain, waiting = [0], np.arange(2, len(tips))
    while len(waiting):
        gaps = ((tips[waiting] - tips[[chain[-1] ^ 1, chain[0]], None]) ** 2).sum(axis=2)
        at_start, nearest = divmod(int(gaps.argmin()), len(waiting))
        end = int(waiting[nearest])
        chain = [end ^ 1, *chain] if at_start else [*chain, end]
        waiting = waiting[waiting // 2 != end // 2]
    return chain
