"""The LP solvers behind python-mip, one a module."""
