"""Errors and warnings as single lines on stderr."""

import functools
import sys
import warnings
from collections.abc import Callable
from typing import Any

import typer


def one_line(text: object) -> str:
    """The text with its control characters spelled out, so that a name cannot drive the terminal."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in str(text))


def tell(text: object) -> None:
    print(one_line(text), file=sys.stderr)


def with_plain_messages(command: Callable[..., None]) -> Callable[..., None]:
    """Turn a command's ValueError or OSError into a message and exit status 1."""

    @functools.wraps(command)
    def run(**arguments: Any) -> None:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: tell(f"warning: {message}")
            try:
                command(**arguments)
                sys.stdout.flush()
            except BrokenPipeError:
                raise  # the reader has left, which Typer ends quietly
            except (ValueError, OSError) as error:
                named = isinstance(error, OSError) and error.filename
                tell(f"error: {error.filename}: {error.strerror}" if named else f"error: {error}")  # type: ignore[union-attr]
                raise typer.Exit(1) from None

    return run
