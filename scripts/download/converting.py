"""Databases that are kept smaller than they are published: fewer leads, less time, and FLAC."""

import ast
import csv
import io
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any

import wfdb
from numpy.typing import NDArray
from scipy.signal import resample_poly

from . import resting_codes
from .project import DownloadError, Project

UNITS_PER_MV = 200
FLAC = "516"
RESTING_LEADS = ("I", "II", "V1", "V2", "V3", "V4", "V5", "V6")
# PTB-XL's records up to this number are halved from 500 Hz. The later ones are its 100 Hz version.
LAST_FINE_PTBXL = 500
PTBXL_TABLE = "ptbxl_database.csv"
# Each alarm sounds five minutes into its recording.
ALARM_S = 300
KEPT_BEFORE_ALARM_S = 180


@dataclass(frozen=True)
class Part:
    """The files to fetch from a project, and what converts them from one folder into another.

    `convert` gives the rows of labels.csv.
    """

    project: str
    paths: Callable[[Project], list[str]]
    convert: Callable[[Path, Path], Iterator[list[Any]]]


def _write(folder: Path, name: str, signal: NDArray[Any], fs: float, leads: Iterable[str]) -> None:
    count = signal.shape[1]
    most_mv = (2**15 - 1) / UNITS_PER_MV
    wfdb.wrsamp(
        name,
        fs,
        ["mV"] * count,
        list(leads),
        signal.clip(-most_mv, most_mv),
        fmt=[FLAC] * count,
        adc_gain=[UNITS_PER_MV] * count,
        baseline=[0] * count,
        write_dir=str(folder),
    )


def _write_resting(original: Path, folder: Path, name: str) -> list[str]:
    """Returns the comments of its header."""
    record = wfdb.rdrecord(str(original))
    names = [lead.upper() for lead in record.sig_name]
    signal = record.p_signal[:, [names.index(lead) for lead in RESTING_LEADS]]
    halved = record.fs == 500
    if halved:
        signal = resample_poly(signal, 1, 2, axis=0, padtype="line")
    _write(folder, name, signal, record.fs // 2 if halved else record.fs, RESTING_LEADS)
    return list(record.comments)


def _listed(records: list[str]) -> Callable[[Project], list[str]]:
    """The project's list of checksums says in which folder each record lies."""

    def paths(project: Project) -> list[str]:
        places = {PurePosixPath(path).name: path for path in project.checksums}
        names = [f"{record}.{extension}" for record in records for extension in ("hea", "mat")]
        if absent := [name for name in names if name not in places]:
            raise DownloadError(f"{project.url} does not list {', '.join(absent[:5])}")
        return [places[name] for name in names]

    return paths


def _with_snomed_codes(source: str, project: str, records: list[str]) -> Part:
    def convert(originals: Path, folder: Path) -> Iterator[list[Any]]:
        for name in records:
            comments = _write_resting(originals / name, folder, name)
            codes = next((line[3:] for line in comments if line.startswith("Dx:")), "")
            yield [name, source, name, resting_codes.labels_of(codes.replace(",", " ").split())]

    return Part(project, _listed(records), convert)


def _ptbxl_record(number: int) -> str:
    version, suffix = ("500", "hr") if number <= LAST_FINE_PTBXL else ("100", "lr")
    return f"records{version}/00000/{number:05}_{suffix}"


def _ptbxl_paths(project: Project) -> list[str]:
    records = map(_ptbxl_record, resting_codes.PTBXL)
    return [PTBXL_TABLE, *(f"{record}.{extension}" for record in records for extension in ("hea", "dat"))]


def _convert_ptbxl(originals: Path, folder: Path) -> Iterator[list[Any]]:
    with (originals / PTBXL_TABLE).open(encoding="utf-8", newline="") as file:
        rows = {int(row["ecg_id"]): row for row in csv.DictReader(file)}
    for number in resting_codes.PTBXL:
        name = f"P{number:05}"
        _write_resting(originals / PurePosixPath(_ptbxl_record(number)).name, folder, name)
        patient = f"P{float(rows[number]['patient_id']):.0f}"
        yield [name, "ptbxl", patient, resting_codes.labels_of(ast.literal_eval(rows[number]["scp_codes"]))]


def _alarms(text: str) -> list[list[str]]:
    """The record, the kind of alarm and its truth, for the odd-numbered ones."""
    return sorted(row for row in csv.reader(io.StringIO(text)) if row and int(row[0][1:4]) % 2)


def _alarm_paths(project: Project) -> list[str]:
    records = [row[0] for row in _alarms(project.text("training/ALARMS"))]
    files = [f"training/{record}.{extension}" for record in records for extension in ("hea", "mat")]
    return ["training/ALARMS", *files]


def _convert_alarms(originals: Path, folder: Path) -> Iterator[list[Any]]:
    for name, kind, true in _alarms((originals / "ALARMS").read_text()):
        record = wfdb.rdrecord(str(originals / name), channels=[0, 1])
        first = round((ALARM_S - KEPT_BEFORE_ALARM_S) * record.fs)
        _write(folder, name, record.p_signal[first:], record.fs, record.sig_name)
        yield [name, kind, true, KEPT_BEFORE_ALARM_S]


@dataclass(frozen=True)
class Converted:
    heading: str
    parts: tuple[Part, ...]


CONVERTED = {
    "resting": Converted(
        "record,source,patient,labels",
        (
            _with_snomed_codes("chapman", "ecg-arrhythmia/1.0.0", resting_codes.CHAPMAN),
            Part("ptb-xl/1.0.1", _ptbxl_paths, _convert_ptbxl),
            _with_snomed_codes("cpsc2018", "challenge-2021/1.0.3", resting_codes.CPSC),
        ),
    ),
    "cinc2015": Converted(
        "record,alarm,true,alarm_at_s", (Part("challenge-2015/1.0.0", _alarm_paths, _convert_alarms),)
    ),
}
