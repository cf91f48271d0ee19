"""Output files: annotations, beats and signals, each written whole or not at all."""
