"""Results as files, in the format of docs/results.md."""
