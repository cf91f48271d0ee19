import platform
import subprocess
import sys

import pytest

from scripts.wheels.audit import module_faults
from scripts.wheels.targets import TARGETS

pytestmark = pytest.mark.skipif(
    (sys.platform, platform.machine(), platform.libc_ver()[0]) != ("linux", "x86_64", "glibc"),
    reason="compiles for the machine that builds the wheels",
)
SOUND = """
void *PyModuleDef_Init(void *);
void *malloc(unsigned long);
void *PyInit_m(void) { return PyModuleDef_Init(malloc(9)); }
"""


def faults(folder, source, tag):
    path = folder / f"m{TARGETS[tag].suffix}"
    subprocess.run(["cc", "-shared", "-fPIC", "-x", "c", "-", "-o", path], input=source.encode(), check=True)
    return list(module_faults(path, TARGETS[tag]))


def test_a_sound_module_passes(tmp_path):
    assert faults(tmp_path, SOUND, "manylinux_2_17_x86_64") == []


@pytest.mark.parametrize(
    ("source", "tag", "fault"),
    [
        (SOUND, "manylinux_2_17_aarch64", "X86_64"),
        (SOUND, "musllinux_1_2_x86_64", "needs libc.so.6"),
        (SOUND, "macosx_11_0_x86_64", "no module for macos"),
        (SOUND, "win_amd64", "no module for windows"),
        (SOUND.replace("malloc", "qf_absent"), "manylinux_2_17_x86_64", "qf_absent, which no library has"),
        (SOUND.replace("malloc", "getentropy"), "manylinux_2_17_x86_64", "GLIBC_2.25"),
        (SOUND.replace("PyInit_m", "other"), "manylinux_2_17_x86_64", "does not export PyInit_m"),
    ],
)
def test_what_would_not_load_is_named(tmp_path, source, tag, fault):
    assert fault in "\n".join(faults(tmp_path, source, tag))
