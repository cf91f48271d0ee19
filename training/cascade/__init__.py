"""Trains the three networks of the default detector."""

# For training/manifest.py.
DATA = ("cinc2015", "ludb", "mitdb", "nstdb", "qtdb", "resting", "svdb")
BEHIND: tuple[str, ...] = ()
