"""qrsfast detect"""

import sys
from pathlib import Path

from . import options
from .messages import tell
from .outputs import CSV_SUFFIXES, FOREIGN_SUFFIXES, is_stdout
from .parser import Parser


def declare(parser: Parser) -> None:
    options.add_file(parser)
    options.add_method(parser)
    options.add_reading(parser)
    options.add_output(
        parser, "beats.csv for CSV, 100.qrs for WFDB annotations, or - for stdout, the default."
    )
    options.add_rules_and_wavelet(parser)
    options.add_species(parser)


def run(
    *,
    file: Path,
    method: str,
    channels: list[str] | None,
    fs: float | None,
    default_fs: float | None,
    output: Path | None,
    rules: str,
    wavelet: str | None,
    species: str,
) -> None:
    """Print a recording's beats as CSV: sample,time_s."""
    from ..detection import detect_blocks
    from ..detection.plausibility import doubt
    from ..io import open_source
    from ..io.writing.annotations import write_annotations
    from ..io.writing.atomic import check_output
    from ..io.writing.beats import beats_csv, write_beats_csv

    output = None if is_stdout(output) else output
    if output and output.suffix.lower() in FOREIGN_SUFFIXES:
        raise ValueError(f"beats are not written as {output.suffix}; end the name in .csv, or .qrs for WFDB")
    with open_source(file, fs, channels, default_fs=default_fs) as source:
        if output:
            check_output(output, source.files)
        peaks = detect_blocks(
            source._unscaled_blocks(),
            source.fs,
            method,
            len(source.leads),
            species=species,
            rules=rules,
            wavelet=wavelet,
        )
        if warning := doubt(peaks, source, species):
            tell(f"warning: {file}: {warning}")
    if not output:
        sys.stdout.writelines(beats_csv(peaks, source.fs))
    elif output.suffix.lower() in CSV_SUFFIXES:
        write_beats_csv(output, peaks, source.fs)
    else:
        write_annotations(output, peaks, "N", source.stated_fs or source.fs)
        if output.suffix.lower() != ".qrs":  # an annotator can have any name
            tell(f"note: {output} is a WFDB annotation file; end the name in .csv for a table")
