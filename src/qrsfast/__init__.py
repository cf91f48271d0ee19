"""Find heartbeats in ECG and analyse Holter recordings. Research software, not a medical device."""

__version__ = "0.1.0"
