"""Tight bisets, cores and halos, by listing all 3^n bisets. A biset is a row with each node's side."""

import itertools

import numpy as np

OUTSIDE, BOUNDARY, INNER = range(3)


def bisets_at(level, links, sites):
    """Return the bisets with `level` boundary nodes and links across."""
    side = np.array(list(itertools.product(range(3), repeat=sites)))
    psi = (side == BOUNDARY).sum(axis=1) + sum(abs(side[:, u] - side[:, v]) == 2 for u, v in links)
    return side[psi == level]


def halos(family):
    """Return each minimal member, with the members that hold it and no other."""
    within = (family[:, None] <= family).all(axis=2)
    minimal = np.flatnonzero(within.sum(axis=0) == 1)
    return [(family[i], family[within[i] & (within[minimal].sum(axis=0) == 1)]) for i in minimal]
