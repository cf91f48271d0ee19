"""MFER (ISO 22077-1), as monitors, carts and Holter recorders write it. The patient's tags are skipped."""

from .recording import open_recording as open_recording

__all__: list[str] = []
