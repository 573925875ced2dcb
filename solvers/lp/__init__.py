"""The LP: its formulations, rows, pools, separation, pricing and back ends."""
