"""The names of the detection methods, apart from the code so that the command line starts quickly."""

DEFAULT_METHOD = "cascade"
METHODS = ("cascade", "lot", "wavelet", "map", "phase", "pan-tompkins")
