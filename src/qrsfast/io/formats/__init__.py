"""The table of formats, from which recognition, folder search, help and errors all come.

Each format is a module or folder here, imported on first use, with `open_recording(path, request) -> Source`.
"""

import importlib
import re
from dataclasses import dataclass
from typing import Any

from ..extras import require

__all__: list[str] = []

HEAD_BYTES = 8192


@dataclass(frozen=True)
class Format:
    """A row of the table. The first row that recognises a file reads it.

    Attributes
    ----------
    suffixes : in a folder, a file with one of these is a recording even if it is broken
    signature : a regular expression for the first bytes
    text_signature : one to search for in the first lines, once they are decoded
    file_name : one to search for in the name, for a format that has no signature
    extra : the extra of this package that installs the library it needs
    screened : the module's `may_hold_signal(path)` says whether a file in a folder is a recording
    """

    name: str
    module: str
    suffixes: tuple[str, ...] = ()
    signature: bytes | None = None
    text_signature: str | None = None
    file_name: str | None = None
    extra: str = ""
    screened: bool = False

    def has_signature(self, head: bytes) -> bool:
        return bool(self.signature and re.match(self.signature, head, re.S))

    def has_text_signature(self, text: str, file_name: str) -> bool:
        named = self.file_name and re.search(self.file_name, file_name)
        return bool(named or (self.text_signature and re.search(self.text_signature, text, re.I)))

    def reader(self) -> Any:
        return importlib.import_module(f"{__name__}.{self.module}")

    def library(self, module: str) -> Any:
        return require(module, self.extra, f"reading {self.name}")


def _xml(root: str) -> str:
    return rf"\A\s*<(?s:.*?)(?:(?<=<)|(?<=:)|DOCTYPE ){root}\b"


_ZIP = rb"PK\x03\x04"
_MATLAB_4 = rb"(?:.\0\0\0.{8}[\0\1]\0\0\0[\2-@]\0\0\0|\0\0[\3\4].{9}\0\0\0[\0\1]\0\0\0[\2-@])[A-Za-z]\w*\0"
# Ten lines, close together, that start with one label and a number.
_ARRIVAL = r"(?:[\d:.]{12} -> )?>?"
_LABELLED = (
    rf"(?m)^{_ARRIVAL}([^\W\d][\w ()]{{0,30}}[:=]) ?[-+]?\d"
    rf"(?>(?:.*+\n){{1,8}}?{_ARRIVAL}\1 ?[-+]?\d){{9}}"
)

# WFDB, EEGLAB and TABLE have no signature: see recognise.py.
WFDB = Format("WFDB", "wfdb", (".hea",))
TABLE = Format("text tables", "table", (".csv", ".tsv", ".txt", ".tab", ".asc", ".dat"), screened=True)
MATLAB = Format("MATLAB", "matlab", (".mat",), rb"MATLAB \d\.\d MAT-file|" + _MATLAB_4)
HDF5 = Format("HDF5", "hdf5", (".h5", ".hdf5"), rb"(?:.{512}){0,8}\x89HDF\r\n\x1a\n", extra="hdf5")
EXCEL = Format(
    "Excel",
    "excel",
    signature=_ZIP + rb".*(?:\[Content_Types\]\.xml|xl/|docProps/|_rels/)|\xd0\xcf\x11\xe0",
    extra="excel",
    screened=True,
)
ACQ = Format(
    "Biopac .acq",
    "biopac.acq",
    (".acq",),
    rb"\0\0(?:[\x1e-\xff]\0\0\0..\0\0|\0\0\0[\x1e-\xff]\0\0..)",
    extra="biopac",
)
BRAINVISION = Format(
    "BrainVision", "brainvision", (".vhdr",), text_signature=r"\A\s*Brain ?Vision [^\r\n]*Header File"
)
DICOM = Format("DICOM", "dicom", signature=rb".{128}DICM", extra="dicom", screened=True)
MUSE = Format("GE MUSE", "xml.muse", text_signature=_xml("RestingECG"), extra="xml")
PHILIPS = Format("Philips Sierra", "xml.philips", text_signature=_xml("restingecgdata"), extra="xml")
AECG = Format("HL7 aECG", "xml.aecg", text_signature=_xml("AnnotatedECG"), extra="xml")
WITHINGS = Format(
    "Withings", "watches", text_signature=r"(?m)^(?=.*\bwear[ _]?position\b)(?=.*\bfrequency\b).*\bsignal\b"
)
FITBIT = Format(
    "Fitbit", "watches", text_signature=r"(?m)(?:^|[,;\t])[ \"]*waveform[ _]samples[ \"]*(?:[,;\t\r]|$)"
)
FIF = Format("FIF", "fif", (".fif",), rb"\0\0\0\x64\0\0\0\x1f\0\0\0\x14", extra="mne", screened=True)
XDF = Format("XDF", "xdf", (".xdf", ".xdfz"), rb"XDF:[\1\4\x08]", extra="xdf")
PARQUET = Format("Parquet", "parquet", (".parquet",), rb"PAR1[\0-\x1f]", extra="parquet")
EEGLAB = Format("EEGLAB", "matlab", (".set",))
BIDS = Format("BIDS", "bids", file_name=r"_physio\.tsv(\.gz)?$")

FORMATS = (
    WFDB,
    Format("EDF, BDF", "edf", (".edf", ".bdf"), rb"0 {7}.{160}[^\r\n]{88}|\xffBIOSEMI"),
    Format("ISHNE", "ishne", (".ecg", ".ishne"), rb"ISHNE1\.0"),
    Format(".npy", "npy", (".npy",), rb"\x93NUMPY"),
    Format(".npz", "npz", (".npz",), _ZIP + rb".{26}[^\0]{1,255}?\.npy"),
    Format("SCP-ECG", "scp", (".scp",), rb".{8}\0\0.{6}(?:SCPECG|.{6}\0\0.\0\0\0\x07\0\0\0)"),
    Format("MFER", "mfer", (".mwf", ".mfer"), rb"@.MFR ", file_name=r"(?i)\.(mwf|mfer)$"),
    Format("Kardia", "kardia", (".atc",), rb"ALIVE\0\0\0"),
    MATLAB,
    EEGLAB,
    HDF5,
    FIF,
    XDF,
    PARQUET,
    Format("WAV", "wav", (".wav",), rb"(?:RIFF|RF64)....WAVE"),
    DICOM,
    EXCEL,
    ACQ,
    BRAINVISION,
    MUSE,
    PHILIPS,
    AECG,
    Format("Biopac text", "biopac.text", text_signature=r"(?:sec/sample|samples/sec)[^\r\n]*\W+?\d+ channel"),
    Format("LabChart text", "labchart", text_signature=r'\A\W*Interval="?[\t,; ]'),
    Format(
        "Spike2 text",
        "spike2",
        text_signature=r"\A\W*(?:INFORMATION\W(?s:.*?)\n\W*)?SUMMARY\W+\w+\W+(?:Wave|Real|Mark|Evt|Text|Level)",
    ),
    WITHINGS,
    FITBIT,
    BIDS,
    Format("labelled serial logs", "labelled", text_signature=_LABELLED),
    TABLE,
)

FORMAT_NAMES = ", ".join(format.name for format in FORMATS)
