"""Turning a design into tables and files."""
