"""Describes the extension modules, for pip and for `make wheels`. The rest is in pyproject.toml."""

import sys
import sysconfig
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

# Vector code selects its instruction set in the source, so every file takes the same flags.
# Contraction is off because a result must not depend on which loop of a kernel computed it.
# Python's own flags have -fwrapv, which slows loops over int indices.
GCC_FLAGS = [
    "-std=c11",
    "-O3",
    "-g0",
    "-ffp-contract=off",
    "-fno-math-errno",
    "-fno-wrapv",
    "-fvisibility=hidden",
]
MSVC_FLAGS = ["/std:c11", "/O2"]
# One wheel serves every Python from 3.11, but free-threaded ones have no limited API.
LIMITED_API = not sysconfig.get_config_var("Py_GIL_DISABLED")


def files(pattern: str, *folders: str) -> list[str]:
    return sorted(path.as_posix() for folder in folders for path in Path("csrc", folder).rglob(pattern))


def extension(name: str, *folders: str) -> Extension:
    return Extension(
        name,
        sources=[f"src/{name.replace('.', '/')}.pyx", *files("*.c", *folders)],
        depends=[*files("*.h", *folders), *files("*.inc", *folders), "csrc/networks.h"],
        include_dirs=["csrc"],
        define_macros=[("Py_LIMITED_API", "0x030B0000")] if LIMITED_API else [],
        py_limited_api=LIMITED_API,
        extra_compile_args=MSVC_FLAGS if sys.platform == "win32" else GCC_FLAGS,
        libraries=[] if sys.platform == "win32" else ["m"],
    )


def extensions() -> list[Extension]:
    return cythonize(
        [
            extension("qrsfast._native._core", "engine", "kernels", "nn", "detectors", "holter", "text"),
            extension("qrsfast.io._unpack", "io"),
        ],
        build_dir="build/cython",
        compiler_directives={
            "language_level": 3,
            "boundscheck": False,
            "wraparound": False,
            "freethreading_compatible": True,
        },
    )


if __name__ == "__main__":
    setup(
        ext_modules=extensions(),
        options={"bdist_wheel": {"py_limited_api": "cp311"}} if LIMITED_API else {},
    )
