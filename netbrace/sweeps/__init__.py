"""Sweeps: one network solved for a grid of k and port limits."""
