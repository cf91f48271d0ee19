"""The Holter report: one HTML or PDF file that needs nothing else."""

import os

from ..holter import Result
from ..io.channels import Selection
from ..io.inputs import Input, open_input
from ..io.writing.atomic import atomic_write, check_output
from .page import render

__all__ = ["write_report"]


def write_report(
    result: Result,
    source: Input,
    path: str | os.PathLike[str],
    *,
    fs: float | None = None,
    channels: Selection = None,
) -> None:
    """Write the report of a result as one HTML or PDF file.

    Parameters
    ----------
    result
        From `analyze` or `load_result`.
    source
        The recording that was analysed, from which the strips are drawn.
    path
        The file to write. It is PDF if its name ends in .pdf, which needs the extra "pdf", and else HTML.
    fs, channels
        Those that `analyze` was given. An array needs no `fs`.
    """
    info = result.info
    with open_input(source, fs if isinstance(source, str | os.PathLike) else info.fs, channels) as opened:
        if (opened.length, opened.fs, opened.leads) != (info.length, info.fs, info.leads):
            raise ValueError(
                f"the result is of {info.length:,} samples of {info.leads} at {info.fs:g} Hz, not of "
                f"{opened}: pass the source, fs and channels that were analysed"
            )
        check_output(path, opened.files)
        if os.fspath(path).lower().endswith(".pdf"):
            from .pdf import render_pdf

            content = render_pdf(result, opened)
        else:
            content = render(result, opened).encode()
    with atomic_write(path, "wb") as file:
        file.write(content)
