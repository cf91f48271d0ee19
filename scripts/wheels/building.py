"""Puts a platform's extension modules into the wheel that setuptools makes of everything else."""

import re
import shutil
import sys
from functools import cache
from pathlib import Path

from .audit import audit
from .compiling import link, modules
from .targets import PYTHON_TAGS, WHEELHOUSE, WORK, Target
from .tools import emptied, run, run_module


@cache
def _wheel_without_extensions() -> Path:
    folder = emptied(WORK / "pure")
    steps = [
        "egg_info",
        "--egg-base",
        folder,
        "build",
        "--build-base",
        folder,
        "bdist_wheel",
        "--dist-dir",
        folder,
    ]
    run(sys.executable, "-c", "import setuptools; setuptools.setup()", *steps)
    (wheel,) = folder.glob("*.whl")
    return wheel


def build(target: Target) -> Path:
    """The audited wheel."""
    folder = emptied(WORK / "unpacked")
    shutil.unpack_archive(_wheel_without_extensions(), folder, "zip")
    for module in modules():
        shutil.copy(link(module, target), folder / module.path_in_wheel(target))
    (description,) = folder.glob("*.dist-info/WHEEL")
    text = description.read_text().replace("Root-Is-Purelib: true", "Root-Is-Purelib: false")
    description.write_text(re.sub("Tag: .*", f"Tag: {PYTHON_TAGS}-{target.tag}", text))
    WHEELHOUSE.mkdir(exist_ok=True)
    for earlier in target.wheels():
        earlier.unlink()
    run_module("wheel", "pack", folder, "--dest-dir", WHEELHOUSE)
    (wheel,) = target.wheels()
    audit(wheel, target, [module.path_in_wheel(target) for module in modules()])
    print(f"built and audited {WHEELHOUSE.name}/{wheel.name}", flush=True)
    return wheel
