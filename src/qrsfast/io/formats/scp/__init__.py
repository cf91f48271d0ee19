"""SCP-ECG (EN 1064, ISO 11073-91064). Of the section on the patient, only the time of the ECG is decoded."""

from .recording import open_recording as open_recording

__all__: list[str] = []
