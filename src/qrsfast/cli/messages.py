"""Errors and warnings as single lines on stderr."""

import io
import os
import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TextIO

INTERRUPTED = 130
DRAFT = re.compile(r"[/\\]\.[^/\\]*\.tmp(?=[/\\]|$)")


def one_line(text: object) -> str:
    """The text with its control characters spelled out, so that a name cannot drive the terminal."""
    line = str(text)
    return line if line.isprintable() else "".join(c if c.isprintable() else repr(c)[1:-1] for c in line)


def silence(stream: TextIO) -> None:
    """For a stream whose reader has left: what is still in its buffer would fail again at exit."""
    with suppress(OSError), open(os.devnull, "wb") as nowhere:  # noqa: PTH123
        os.dup2(nowhere.fileno(), stream.fileno())


def say(text: object, stream: TextIO | None = None) -> None:
    """Print a line that the work does not depend on, so that this goes on if the reader has left."""
    stream = stream or sys.stdout
    try:
        print(one_line(text), file=stream, flush=True)
    except OSError:  # on Windows a closed pipe is no BrokenPipeError
        silence(stream)


def tell(text: object) -> None:
    say(text, sys.stderr)


def _cause(error: ValueError | OSError) -> str:
    if isinstance(error, OSError) and error.filename:
        return f"{DRAFT.sub('', str(error.filename2 or error.filename))}: {error.strerror}"
    return str(error)


@contextmanager
def plain_messages() -> Iterator[None]:
    """Turn a ValueError or OSError into a message and exit status 1, and end quietly when stopped."""
    if isinstance(sys.stdout, io.TextIOWrapper):  # its encoding may lack the letters of a file's name
        sys.stdout.reconfigure(errors="backslashreplace")
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: tell(f"warning: {message}")
        try:
            yield
        except KeyboardInterrupt:
            raise SystemExit(INTERRUPTED) from None
        except BrokenPipeError:
            silence(sys.stdout)
            silence(sys.stderr)
            raise SystemExit(1) from None
        except (ValueError, OSError) as error:
            tell(f"error: {_cause(error)}")
            raise SystemExit(1) from None
