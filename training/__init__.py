"""Rebuilds the shipped weights. Run from the root of the checkout; see docs/training.md."""
