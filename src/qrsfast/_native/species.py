"""The species, apart from the code so that the command line starts quickly."""

HUMAN = "human"
# How many times faster than a human heart each one is. Its recording is analysed as if slowed down so much.
TIME_SCALES = {HUMAN: 1.0, "dog": 1.3, "rabbit": 3.0, "rat": 4.0, "mouse": 7.0}
# The shortest interval of a human heart that is a pause.
PAUSE_S = 2.0


def time_scale_of(species: str) -> float:
    if not isinstance(species, str) or species not in TIME_SCALES:
        raise ValueError(f"unknown species {species!r}: pass one of {', '.join(TIME_SCALES)}")
    return TIME_SCALES[species]


def pause_s_of(species: str) -> float:
    return round(PAUSE_S / time_scale_of(species), 2)
