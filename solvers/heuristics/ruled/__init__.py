"""Heuristics for instances with a planner's rules."""
