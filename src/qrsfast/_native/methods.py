"""The names of the detection methods, apart from the code so that the command line starts quickly."""

DEFAULT_METHOD = "cascade"
METHODS = ("cascade", "lot", "wavelet", "map", "phase", "pan-tompkins")
DEFAULT_RULES = "tuned"
RULES = ("tuned", "paper", "max-mean")
WAVELETS = ("johnston24", "haar", "db4", "db8")


def engine_name(method: str, rules: str = DEFAULT_RULES, wavelet: str | None = None) -> str:
    """The C engine's name for a method with its options. Raises ValueError if they do not go together."""
    if method not in METHODS:
        raise ValueError(f"unknown method {method!r}: pass one of {', '.join(METHODS)}")
    if rules not in RULES:
        raise ValueError(f"unknown rules {rules!r}: pass one of {', '.join(RULES)}")
    if rules == "paper" and method == "cascade":
        published = ", ".join(name for name in METHODS if name != method)
        raise ValueError(f"cascade has no paper, so no paper's rules: choose a method from {published}")
    if rules == "max-mean" and method != "pan-tompkins":
        raise ValueError("the rules 'max-mean' go only with the method 'pan-tompkins'")
    if (method, rules) == ("wavelet", "paper"):
        return f"paper-wavelet-{as_wavelet(WAVELETS[0] if wavelet is None else wavelet)}"
    if wavelet is not None:
        raise ValueError("a wavelet can be chosen only with the method 'wavelet' and the rules 'paper'")
    return str(method) if rules == "tuned" else f"{rules}-{method}"


def as_wavelet(wavelet: str) -> str:
    if wavelet not in WAVELETS:
        raise ValueError(f"unknown wavelet {wavelet!r}: pass one of {', '.join(WAVELETS)}")
    return str(wavelet)
