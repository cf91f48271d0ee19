"""EDF, EDF+ and BDF files.

They are read here because edfio maps or loads the whole file, and closes up the gaps of EDF+D.
"""

from .recording import open_recording as open_recording

__all__: list[str] = []
