"""Max-flows and min-cost flows over plain arrays, and the bisets that they find."""
