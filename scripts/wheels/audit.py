"""Checks a wheel against its tag: the processor, the system's version, and each symbol that it needs."""

import re
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import lief

from .targets import GLIBC, MACOS, PYTHON_TAGS, WORK, Target
from .tools import emptied, run_module

PYTHON_SYMBOL = re.compile(r"_*Py")
LOOKED_UP_AT_LOAD = -2  # in a Mach-O file, in place of a library's number
GLIBC_LIBRARIES = {"libc.so.6", "libm.so.6", "libpthread.so.0"}
# Windows 10 and later come with the C runtime behind the api-ms-win-crt names.
WINDOWS_LIBRARY = re.compile(r"python3\.dll|kernel32\.dll|api-ms-win-crt-[\w-]+\.dll", re.IGNORECASE)

lief.logging.disable()


def _elf_faults(binary: Any, target: Target) -> Iterator[str]:
    processor = {"x86_64": lief.ELF.ARCH.X86_64, "aarch64": lief.ELF.ARCH.AARCH64}[target.processor]
    if binary.header.machine_type != processor:
        yield f"is for {binary.header.machine_type}"
    allowed = GLIBC_LIBRARIES if target.libc == "glibc" else {target.musl_library}
    yield from (f"needs {library}" for library in binary.libraries if library not in allowed)
    for symbol in binary.dynamic_symbols:
        is_needed = symbol.name and symbol.shndx == 0 and symbol.binding != symbol.BINDING.WEAK
        # The linker gives a type to each symbol that it finds in a library.
        if is_needed and symbol.type == symbol.TYPE.NOTYPE and not PYTHON_SYMBOL.match(symbol.name):
            yield f"needs {symbol.name}, which no library has"
    for library in binary.symbols_version_requirement:
        for version in library.get_auxiliary_symbols():
            if tuple(map(int, re.findall(r"\d+", version.name))) > GLIBC:
                yield f"needs {version.name}"


def _mach_o_faults(binary: Any, target: Target) -> Iterator[str]:
    kinds = lief.MachO.Header.CPU_TYPE
    if binary.header.cpu_type != {"x86_64": kinds.X86_64, "aarch64": kinds.ARM64}[target.processor]:
        yield f"is for {binary.header.cpu_type}"
    if tuple(binary.build_version.minos[:2]) > MACOS:
        yield f"needs macOS {binary.build_version.minos}"
    if target.processor == "aarch64" and not binary.has_code_signature:
        yield "has no signature, without which macOS does not load it"
    for library in binary.libraries:
        if library.command != library.TYPE.ID_DYLIB and library.name != "/usr/lib/libSystem.B.dylib":
            yield f"needs {library.name}"
    for binding in binary.bindings:
        if binding.library_ordinal == LOOKED_UP_AT_LOAD and not PYTHON_SYMBOL.match(binding.symbol.name):
            yield f"needs {binding.symbol.name}, which no library has"


def _pe_faults(binary: Any, target: Target) -> Iterator[str]:
    kinds = lief.PE.Header.MACHINE_TYPES
    if binary.header.machine != {"x86_64": kinds.AMD64, "aarch64": kinds.ARM64}[target.processor]:
        yield f"is for {binary.header.machine}"
    yield from (f"needs {library}" for library in binary.libraries if not WINDOWS_LIBRARY.fullmatch(library))


FORMATS = {
    "linux": (lief.ELF.Binary, _elf_faults),
    "macos": (lief.MachO.Binary, _mach_o_faults),
    "windows": (lief.PE.Binary, _pe_faults),
}


def module_faults(path: Path, target: Target) -> Iterator[str]:
    """What would keep an extension module from loading on the target."""
    kind, faults = FORMATS[target.system]
    binary: Any = lief.parse(path) if path.exists() else None
    if not isinstance(binary, kind):
        yield f"is no module for {target.system}"
        return
    yield from faults(binary, target)
    entry = f"PyInit_{path.name.removesuffix(target.suffix)}"
    if entry not in {str(function.name).lstrip("_") for function in binary.exported_functions}:
        yield f"does not export {entry}"


def audit(wheel: Path, target: Target, module_paths: list[str]) -> None:
    folder = emptied(WORK / "audited")
    shutil.unpack_archive(wheel, folder, "zip")
    faults = [f"{path} {fault}" for path in module_paths for fault in module_faults(folder / path, target)]
    (description,) = folder.glob("*.dist-info/WHEEL")
    if (tags := re.findall("Tag: (.*)", description.read_text())) != [f"{PYTHON_TAGS}-{target.tag}"]:
        faults.append(f"its tags are {tags}")
    if faults:
        raise SystemExit("\n  ".join([f"{wheel.name} fails its audit:", *faults]))
    run_module("abi3audit", "--strict", wheel)  # the symbols that Python provides
