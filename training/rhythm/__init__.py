"""Trains and scores the two rhythm networks of csrc/holter/evidence/atria."""

# For training/manifest.py.
DATA = ("cinc2017", "ltafdb", "ludb", "mitdb", "nstdb", "svdb", "vfdb")
BEHIND = ("cascade", "watch", "labels")
