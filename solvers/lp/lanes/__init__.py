"""Flow formulations too large for the simplex, solved roughly by a first-order method."""
