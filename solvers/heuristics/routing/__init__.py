"""Heuristics that route pairs: several paths among relays, forests and mixed needs."""
