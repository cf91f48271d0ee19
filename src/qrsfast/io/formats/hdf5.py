"""HDF5 files, read with h5py: any layout, OpenSignals' and that of MATLAB 7.3 among them.

Nothing outside the file is read: external links, external storage and virtual datasets are refused.
"""

import math
from collections.abc import Sequence
from contextlib import ExitStack
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from ..arrays.contents import (
    MAX_FACT_VALUES,
    MAX_TEXT_BYTES,
    Array,
    Contents,
    Fact,
    is_needless,
    key_of,
    most_members,
)
from ..arrays.facts import KEYS
from ..arrays.programs import open_contents
from ..limits import MAX_WHOLE_BYTES, FormatError, check_unpacked, library_errors
from ..request import Request
from ..source import Block, Source
from . import HDF5

__all__: list[str] = []

BYTES_AT_ONCE = 1 << 22


def _fact(value: Any) -> Fact:
    values = np.asarray(value).ravel()
    if values.dtype.kind in "iuf":
        return [float(number) for number in values.tolist()]
    texts = [text.decode(errors="replace") if isinstance(text, bytes) else text for text in values.tolist()]
    return texts if all(isinstance(text, str) for text in texts) else []


class Signal:
    """A dataset of one or two axes longer than 1, or one field of it, with time along the longer."""

    def __init__(self, h5py: Any, dataset: Any, field: str | None) -> None:
        self._h5py = h5py
        self._file = dataset.file
        self._reference = dataset.ref
        self._field = field
        self._shape = dataset.shape
        self._chunks = dataset.chunks
        self._item_bytes = dataset.dtype.itemsize
        self._time_axis = int(np.argmax(dataset.shape))
        self.length = dataset.shape[self._time_axis]
        self.width = dataset.size // self.length

    @cached_property
    def _dataset(self) -> Any:
        """Opened with a cache for the chunks of one time, so that each is unpacked once."""
        access = self._h5py.h5p.create(self._h5py.h5p.DATASET_ACCESS)
        if self._chunks:
            across = [max(size, chunk) for size, chunk in zip(self._shape, self._chunks, strict=True)]
            across[self._time_axis] = self._chunks[self._time_axis]
            needed = math.prod(across) * self._item_bytes
            if needed > MAX_WHOLE_BYTES:
                raise FormatError(f"its chunks of over {MAX_WHOLE_BYTES >> 20} MB are beyond the limit")
            access.set_chunk_cache(10_007, 2 * needed + BYTES_AT_ONCE, 1)
        name = self._h5py.h5r.get_name(self._reference, self._file.id)
        dataset = self._h5py.Dataset(self._h5py.h5d.open(self._file.id, name, access))
        return dataset.fields(self._field) if self._field else dataset

    def fill(self, columns: Sequence[int], out: Block, start: int) -> None:
        step = max(BYTES_AT_ONCE // (self.width * self._item_bytes), 1)
        for done in range(0, len(out), step):
            part = out[done : done + step]
            index = (slice(None),) * self._time_axis + (slice(start + done, start + done + len(part)),)
            with library_errors("HDF5"), np.errstate(invalid="ignore"):
                rows = np.moveaxis(self._dataset[index], self._time_axis, 0).reshape(len(part), self.width)
                part[:] = rows[:, columns]


class Walk:
    """Gathers the contents of a file."""

    def __init__(self, h5py: Any, file_size: int) -> None:
        self.contents = Contents()
        self._h5py = h5py
        self._file_size = file_size
        self._claimed = 0
        self._seen: set[Any] = set()

    def add(self, path: str, item: Any) -> None:
        if is_needless(path):
            return
        self.contents.visit(path)
        self._add_attributes(path, item)
        if isinstance(item, self._h5py.Dataset):
            self._add_dataset(path, item)
        elif isinstance(item, self._h5py.Group) and item.id not in self._seen:
            self._seen.add(item.id)
            self._add_members(path, item)

    def _add_members(self, path: str, group: Any) -> None:
        for name in group:
            link = group.get(name, getlink=True)
            if isinstance(link, self._h5py.ExternalLink):
                raise FormatError("it has an external link to another file, which is not followed")
            # MATLAB keeps what its cells refer to in "#refs#".
            if isinstance(link, self._h5py.HardLink) and not name.startswith("#"):
                self.add(f"{path}/{name}".lstrip("/"), group[name])
            else:
                self.contents.visit(path)

    def _add_attributes(self, path: str, item: Any) -> None:
        for name in item.attrs:
            if isinstance(name, str) and KEYS.fullmatch(key_of(name)):
                shape = item.attrs.get_id(name).shape
                if shape is not None and math.prod(shape) <= MAX_FACT_VALUES:
                    self.contents.add_fact(f"{path}/{name.replace('/', ' ')}", _fact(item.attrs[name]))

    def _add_dataset(self, path: str, dataset: Any) -> None:
        if dataset.is_virtual or dataset.external:
            raise FormatError("it has a dataset whose values are in external files, which are not read")
        if not dataset.size or dataset.attrs.get("MATLAB_empty"):
            return
        self._claimed += max(dataset.nbytes, math.prod(dataset.chunks or [0]) * dataset.dtype.itemsize)
        check_unpacked(self._claimed, self._file_size)
        if self._h5py.check_ref_dtype(dataset.dtype):
            self._add_cells(path, dataset)
        elif _is_matlab_text(dataset):
            self.contents.add_fact(path, _matlab_texts(dataset))
        elif not dataset.shape or dataset.dtype.kind in "OS":
            small = dataset.size <= MAX_FACT_VALUES and dataset.nbytes <= MAX_TEXT_BYTES
            self.contents.add_fact(path, _fact(dataset[()]) if small else [])
        else:
            for field in dataset.dtype.names or [None]:
                self._add_signal(f"{path}/{field}" if field else path, dataset, field)

    def _add_signal(self, path: str, dataset: Any, field: str | None) -> None:
        dtype = dataset.dtype[field] if field else dataset.dtype
        complex_part = field in ("real", "imag")
        if dtype.kind not in "iuf" or complex_part or sum(size > 1 for size in dataset.shape) > 2:
            self.contents.add_unread(path, dataset.shape)
            return
        signal = Signal(self._h5py, dataset, field)
        transposed = dataset.shape[0] < signal.length
        self.contents.add_array(Array(path, signal.length, signal.width, dtype, signal.fill, transposed))

    def _add_cells(self, path: str, dataset: Any) -> None:
        """MATLAB's cells, and the fields of its arrays of structs."""
        if dataset.size > most_members(path):
            self.contents.add_unread(path, dataset.shape)
            return
        cells = [dataset.file[reference] for reference in np.ravel(dataset[()]) if reference]
        if all(map(_is_matlab_text, cells)):
            self.contents.add_fact(path, ["".join(_matlab_texts(cell)) for cell in cells])
            return
        group, _, field = path.rpartition("/")
        for index, cell in enumerate(cells):
            is_cell = "MATLAB_class" in dataset.attrs or not group
            self.add(f"{path}/{index}" if is_cell else f"{group}/{index}/{field}", cell)


def _is_matlab_text(item: Any) -> bool:
    return bool(np.array_equal(item.attrs.get("MATLAB_class"), b"char"))


def _matlab_texts(dataset: Any) -> list[str]:
    outside = dataset.is_virtual or dataset.external
    if outside or dataset.nbytes > MAX_TEXT_BYTES or dataset.attrs.get("MATLAB_empty"):
        return []
    rows = np.atleast_2d(dataset[()]).T.astype("<u2")
    return [row.tobytes().decode("utf-16-le", "replace").strip(" \0") for row in rows]


def open_recording(path: Path, request: Request) -> Source:
    h5py = HDF5.library("h5py")
    with ExitStack() as stack:
        with library_errors("HDF5"):
            file = stack.enter_context(h5py.File(path, "r", locking=False))
            walk = Walk(h5py, path.stat().st_size)
            walk.add("", file["/"])
        source = open_contents(walk.contents, request, file.close)
        stack.pop_all()
        return source
