"""XDF files of Lab Streaming Layer. pyxdf reads the samples, and brings the streams' clocks together."""

from .recording import open_recording as open_recording

__all__: list[str] = []
