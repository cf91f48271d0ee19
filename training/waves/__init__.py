"""The wave delineator of csrc/holter/waves."""

# For training/manifest.py.
DATA = ("cinc2017", "ludb", "mitdb", "nstdb", "qtdb")
BEHIND = ("cascade",)
