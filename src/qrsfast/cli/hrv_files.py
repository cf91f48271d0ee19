"""What `qrsfast hrv` measures: results, lists of intervals and recordings, by themselves or in folders."""

from dataclasses import dataclass
from pathlib import Path

from .._native.arguments import as_rate
from .._native.species import time_scale_of
from ..hrv._inputs import SUMMARY, result_folder, series_of_file, series_of_result
from ..hrv._series import Series
from ..io.extras import MissingExtra
from ..io.folders import search_folder
from ..io.formats import TABLE
from ..io.intervals import holds_intervals
from ..io.limits import collected_warnings
from ..io.request import Request
from ..io.writing.atomic import check_output

__all__: list[str] = []

# How the tables of this command and of a batch begin.
OWN_TABLES = (b"recording,path,", b"nn_intervals,", b"start_s,end_s,nn_intervals,", b"time_s,bpm\n")


def _is_own_table(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return file.read(40).startswith(OWN_TABLES)
    except OSError:
        return False


@dataclass(frozen=True)
class Reading:
    """The options that say how a file is read."""

    rr: bool
    fs: float | None
    channels: list[str] | None
    pause_s: float | None
    species: str
    output: Path | None

    def inside(self, folder: Path) -> list[Path]:
        """The results, recordings and lists under a folder."""
        found = search_folder(folder)
        files = [path for path in found.recordings + found.unknown if path.is_file()]
        results = {path.parent for path in files if path.name == SUMMARY}
        files = [path for path in files if results.isdisjoint(path.parents) and not _is_own_table(path)]
        with collected_warnings():
            tables = {path for path in files if path.suffix.lower() in TABLE.suffixes}
            known = tables if self.rr else set(found.recordings)
            wanted = [path for path in files if path in known or self._is_list(path)]
        if not (results or wanted):
            raise ValueError(f"{folder} holds no result, recording or list of RR intervals")
        return sorted([*results, *wanted])

    def check_output(self, paths: list[Path]) -> None:
        if self.output:
            stored = [file for folder in filter(None, map(result_folder, paths)) for file in folder.iterdir()]
            check_output(self.output, [*paths, *(file for file in stored if not _is_own_table(file))])

    def series(self, path: Path) -> Series:
        if folder := result_folder(path):
            return series_of_result(folder, self.pause_s, self.species)
        if self.rr or (self.fs is None and not self.channels and self._is_list(path)):
            request = Request(path, None if self.fs is None else as_rate(self.fs), self.channels or None)
            return series_of_file(request, self.pause_s, self.species)
        return self._analysed(path)

    def _is_list(self, path: Path) -> bool:
        return holds_intervals(path, time_scale_of(self.species))

    def _analysed(self, path: Path) -> Series:
        from ..holter import analyze
        from ..io import open_source

        try:
            source = open_source(path, self.fs, self.channels)
        except MissingExtra:
            raise
        except ValueError as error:
            raise ValueError(f"{error} (if it lists RR intervals, pass --rr)") from None
        with source:
            if self.output:
                check_output(self.output, source.files)
            return analyze(source, species=self.species, pause_s=self.pause_s)._sinus_series()
