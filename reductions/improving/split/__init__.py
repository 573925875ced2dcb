"""The stage `split`: a design and a bound for a large instance, from cells that are solved side by side."""
