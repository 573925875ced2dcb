"""Bytes, encodings and numbers, and documents in JSON and XML."""
