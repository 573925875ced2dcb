"""Ways to split a node of the tree, one a module. `rules.py` lists them."""
