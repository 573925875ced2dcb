"""The reductions of Fukunaga, Nutov and Ravi, one a module."""
