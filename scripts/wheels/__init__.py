"""Builds the wheels of all platforms on one Linux machine, and runs those that can be run there."""
