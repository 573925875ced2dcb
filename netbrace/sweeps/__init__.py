"""Sweeps: one network solved for a grid of k, port limits and route limits."""
