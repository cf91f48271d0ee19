"""Trains the network that scores intervals for AV block, and the costs of csrc/holter/decide/block.c."""

# For training/manifest.py.
DATA = ("cinc2017", "ludb", "mitdb", "nstdb", "qtdb", "resting", "svdb")
BEHIND = ("cascade", "watch", "labels")
