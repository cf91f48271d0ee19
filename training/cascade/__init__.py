"""Trains the four networks of the default detector."""

# For training/manifest.py.
DATA = ("ludb", "mitdb", "nstdb", "svdb")
BEHIND: tuple[str, ...] = ()
