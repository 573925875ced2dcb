"""Branch-and-cut: a short loop over the heuristics, the cuts and the branching rules."""
