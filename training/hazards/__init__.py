"""Hazards of the analysis: faults and artefacts put into real sinus rhythm, each with its right result."""
