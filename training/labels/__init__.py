"""Trains the networks that score beats (csrc/holter/evidence/shapes), and the costs that label them."""

# For training/manifest.py.
DATA = ("cinc2015", "cinc2017", "ludb", "mitdb", "nstdb", "resting", "svdb", "vfdb")
BEHIND = ("cascade", "watch")
