"""Trains the two networks that label beats: kin.h and labels.h in csrc/holter/evidence/shapes."""

# For training/manifest.py.
DATA = ("cinc2017", "ludb", "mitdb", "nstdb", "svdb", "vfdb")
BEHIND = ("cascade", "watch")
