"""qrsfast detect"""

import sys

from .._methods import DEFAULT_METHOD
from .options import Channels, File, Method, Rate


def detect(file: File, method: Method = DEFAULT_METHOD, channels: Channels = None, fs: Rate = None) -> None:
    """Print a recording's beats as CSV: sample,time_s."""
    import numpy as np

    from ..detection import Detector
    from ..io import open_source
    from ..io.beats import beats_csv

    with open_source(file, fs, channels) as source:
        detector = Detector(source.fs, method, len(source.leads))
        peaks = np.concatenate([*map(detector.push, source.blocks()), detector.flush()])
    sys.stdout.writelines(beats_csv(peaks, source.fs))
