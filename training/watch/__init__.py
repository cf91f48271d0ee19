"""The watch: ventricular rhythms, standstill and artefact."""

# For training/manifest.py.
DATA = ("cinc2017", "ludb", "mitdb", "nstdb", "svdb", "vfdb")
BEHIND = ("cascade",)
