"""The planner's rules: what each asks of a design, and the LP rows that a violation yields."""
