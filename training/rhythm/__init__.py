"""Trains and scores the networks of csrc/holter/evidence/atria, and the costs of the rhythm's decoder."""

# For training/manifest.py.
DATA = ("cinc2017", "ltafdb", "ludb", "mitdb", "nstdb", "resting", "svdb", "vfdb")
BEHIND = ("cascade", "watch", "labels", "block")
