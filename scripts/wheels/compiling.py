"""Compiles and links the extension modules of setup.py with Zig."""

import os
import runpy
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import chdir
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from pathlib import Path

import lief

from .targets import OLDEST_PYTHON, ROOT, WORK, Target
from .tools import foreign_python, run

ZIG = files("ziglang") / "zig"


@dataclass(frozen=True)
class Module:
    name: str
    sources: tuple[str, ...]
    flags: tuple[str, ...]

    def path_in_wheel(self, target: Target) -> str:
        return self.name.replace(".", "/") + target.suffix


@cache
def modules() -> list[Module]:
    """The extension modules, after Cython has turned them into C."""
    with chdir(ROOT):
        setup = runpy.run_path("setup.py")
        if not setup["LIMITED_API"]:
            raise SystemExit("a free-threaded Python cannot build abi3 wheels")
        extensions = setup["extensions"]()
    return [
        Module(
            extension.name,
            tuple(extension.sources),
            (
                *setup["GCC_FLAGS"],
                *(f"-I{folder}" for folder in extension.include_dirs),
                *(f"-D{name}={value}" for name, value in extension.define_macros),
            ),
        )
        for extension in extensions
    ]


def _python_flags(system: str) -> list[str]:
    """What Python's own build would add."""
    include = foreign_python(system) / "include"
    if system == "windows":  # its pyconfig.h defines MS_WIN64 only for Microsoft's compiler
        return ["-DNDEBUG", "-DMS_WIN64", f"-I{include}"]
    return ["-DNDEBUG", "-fPIC", f"-I{include / f'python{OLDEST_PYTHON}'}"]


@cache
def _objects(module: Module, platform: str, system: str) -> list[Path]:
    """Zig keeps a cache, so a source that has not changed costs little."""
    flags = ["-target", platform, *module.flags, *_python_flags(system)]

    def compiled(source: str) -> Path:
        path = WORK / "objects" / platform / Path(source).with_suffix(".o")
        path.parent.mkdir(parents=True, exist_ok=True)
        run(ZIG, "cc", *flags, "-c", source, "-o", path)
        return path

    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as threads:
        return list(threads.map(compiled, module.sources))


@cache
def _import_library(processor: str) -> Path:
    """python3.lib for either processor, made from the names in python3.dll."""
    dll = lief.PE.parse(foreign_python("windows") / "python3.dll")
    assert dll
    names = [function.name for function in dll.exported_functions]
    definition = WORK / "python3.def"
    definition.write_text("\n".join(["LIBRARY python3.dll", "EXPORTS", *map(str, names), ""]))
    library = WORK / f"python3-{processor}.lib"
    machine = {"x86_64": "i386:x86-64", "aarch64": "arm64"}[processor]
    run(ZIG, "dlltool", "-m", machine, "-d", definition, "-l", library)
    return library


def link(module: Module, target: Target) -> Path:
    objects = _objects(module, target.compiled_for, target.system)
    path = WORK / "modules" / target.tag / module.path_in_wheel(target)
    path.parent.mkdir(parents=True, exist_ok=True)
    libraries: list[object] = ["-lm"]
    if target.system == "windows":
        libraries = [_import_library(target.processor)]
    elif target.system == "macos":
        libraries = ["-undefined", "dynamic_lookup", "-install_name", path.name]
    run(ZIG, "cc", "-target", target.linked_for, "-shared", "-O2", "-s", *objects, *libraries, "-o", path)
    if target.libc == "musl":  # Zig calls it libc.so, and the musllinux standard by Alpine's name
        run(
            Path(sys.executable).with_name("patchelf"),
            "--replace-needed",
            "libc.so",
            target.musl_library,
            path,
        )
    return path
