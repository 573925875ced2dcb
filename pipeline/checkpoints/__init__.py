"""Stored answers to subproblems: their keys, their bytes and their folder."""
