"""The readers, one format a module."""
