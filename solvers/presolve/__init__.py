"""Tests that shrink a graph and keep an optimum, and the stack that maps designs back."""
