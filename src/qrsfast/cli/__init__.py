"""The `qrsfast` command. Only the command that is run is loaded, and it imports what it needs as it runs."""

import atexit
import gc
import os
import sys

from .commands import run
from .words import expanded

__all__: list[str] = []

OBJECTS_BETWEEN_COLLECTIONS = 100_000


def main() -> None:
    # No command multiplies large matrices, so the threads that NumPy's BLAS starts would only cost time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make many objects and no garbage. Searching them for cycles, as they come and again at exit,
    # is time lost.
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)
    run(expanded(sys.argv[1:]) if sys.platform == "win32" else sys.argv[1:])
    sys.exit(0)
