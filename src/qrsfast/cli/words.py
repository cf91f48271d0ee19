"""A command line's words, made ready for argparse."""

import os
from collections.abc import Mapping
from itertools import islice

__all__: list[str] = []

END_OF_OPTIONS = "--"


def expanded(words: list[str]) -> list[str]:
    """The words with ~, variables and wildcards filled in, which the shells of Windows leave to programs."""
    import glob

    filled = []
    for word in words:
        pattern = os.path.expandvars(os.path.expanduser(word))  # noqa: PTH111
        filled += sorted(glob.glob(pattern, recursive=True)) or [pattern]  # noqa: PTH207
    return filled


def options_first(words: list[str], value_counts: Mapping[str, int]) -> list[str]:
    """The options, each with its values, and then the files.

    Left to itself, argparse wants a command's files side by side, and takes a value such as -aVR or -1e3
    for an option. `value_counts` says how many values each flag takes.
    """
    options: list[str] = []
    files: list[str] = []
    rest = iter(words)
    for word in rest:
        if word == END_OF_OPTIONS:
            files += rest
        elif word.startswith("-") and word != "-":
            options += _option_with(word, list(islice(rest, value_counts.get(word, 0))))
        else:
            files.append(word)
    return [*options, END_OF_OPTIONS, *files] if files else options


def _option_with(flag: str, values: list[str]) -> list[str]:
    if len(values) > 1:  # these are numbers, to which a space makes no difference
        return [flag, *(f" {value}" if value.startswith("-") else value for value in values)]
    if values and values[0].startswith("-") and values[0] != END_OF_OPTIONS:
        return [f"{flag}={values[0]}"]
    return [flag, *values]
