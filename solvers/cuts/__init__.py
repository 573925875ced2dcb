"""Inequalities beyond the bisets, one family a module. `families.py` lists them."""
