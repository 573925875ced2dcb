"""Internal: choosing stages, scheduling on Dask, verification and checkpoints."""
