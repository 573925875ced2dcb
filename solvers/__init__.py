"""Internal: networks as arrays, flows, cut separation, the LP, rounding and branch-and-cut."""
