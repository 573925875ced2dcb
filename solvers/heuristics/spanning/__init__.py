"""Heuristics for problems in which most nodes need paths, or ports are tight."""
