"""Beat shapes as modified chain codes, and a monitor that matches them, after Yun, Lee and Lee."""

from ._codes import Codes, correlate, encode
from ._monitor import Match, Monitor

__all__ = ["Codes", "Match", "Monitor", "correlate", "encode"]
