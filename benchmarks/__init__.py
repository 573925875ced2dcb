"""Benchmarks. `python -m benchmarks` runs them and writes their tables into docs/performance.md."""
