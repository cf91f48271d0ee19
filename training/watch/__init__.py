"""The watch (ventricular rhythms, standstill and artefact), and the decision on the signal behind it."""

# For training/manifest.py.
DATA = ("cinc2015", "cinc2017", "ludb", "mitdb", "nstdb", "resting", "svdb", "vfdb")
BEHIND = ("cascade",)
