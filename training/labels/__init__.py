"""Trains the two networks that label beats: csrc/holter/kin.h and csrc/holter/labels.h."""

# For training/manifest.py.
DATA = ("cinc2017", "ludb", "mitdb", "nstdb", "svdb", "vfdb")
BEHIND = ("cascade", "watch")
