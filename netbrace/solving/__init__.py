"""The way down to the pipeline and back: `solve`, `verify`, and the translation that they share."""
