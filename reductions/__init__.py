"""Internal: the subproblems, the stage protocol and one module per stage."""
