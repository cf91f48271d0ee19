"""Checks an installed qrsfast: every method on every instruction set, the demo, and a batch."""

import shutil
import subprocess
import sys
import sysconfig
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

import qrsfast
from qrsfast._native import _core
from qrsfast._native.methods import METHODS

assert "site-packages" in qrsfast.__file__, f"{qrsfast.__file__} is not an installed copy"
packages = (Path(qrsfast.__file__).parent, Path(__file__).parent.parent / "src" / "qrsfast")
installed, written = ({file.name for file in (root / "review" / "page").iterdir()} for root in packages)
assert installed == written, f"the review page lacks {written - installed}"
ecg = qrsfast.synthetic.generate(120, 360, leads=2)
for name in _core.instruction_sets():
    _core.use_instruction_set(name)
    for method in METHODS:
        score = qrsfast.evaluate(ecg.peaks, qrsfast.detect(ecg.signal, ecg.fs, method), ecg.fs)
        assert score.f1 == 1, f"{method} on {name}: {score}"

with tempfile.TemporaryDirectory() as folder:
    command = Path(sysconfig.get_path("scripts"), "qrsfast")
    subprocess.run([command, "demo"], cwd=folder, check=True, stdout=subprocess.DEVNULL)
    assert list(Path(folder).rglob("*.html")), "the demo wrote no report"
    table = Path(folder, "ecg.csv")
    np.savetxt(table, ecg.signal[:, 0], "%.4f")
    beats = subprocess.run([command, "detect", table, "--fs", "360"], check=True, capture_output=True).stdout
    assert len(beats.splitlines()) == 1 + len(ecg.peaks)
    # Two recordings, so that worker processes start.
    copy = shutil.copy(table, Path(folder, "心電図.csv"))
    batch: list[str | Path] = [command, "analyze", table, copy, "-o", "out", "--fs", "360", "--jobs", "2"]
    subprocess.run(batch, cwd=folder, check=True, stdout=subprocess.DEVNULL)
    assert len(list(Path(folder).glob("out/*/report.html"))) == 2

with ThreadPoolExecutor(4) as threads:
    counts = set(threads.map(lambda _: qrsfast.analyze(ecg.signal, ecg.fs).summary.beats, range(16)))
assert counts == {len(ecg.peaks)}
if sysconfig.get_config_var("Py_GIL_DISABLED"):
    assert not getattr(sys, "_is_gil_enabled", bool)(), "an import has turned the GIL on"

print(f"ok: Python {sys.version.split()[0]}, NumPy {np.__version__}, {', '.join(_core.instruction_sets())}")
