"""Ways to build, improve or bound a design, one a module. `catalogue.py` lists them."""
