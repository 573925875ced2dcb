"""Reductions that lose nothing: an optimum of what they emit gives an optimum of what they take."""
