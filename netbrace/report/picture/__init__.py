"""The parts of a map drawn with Matplotlib."""
