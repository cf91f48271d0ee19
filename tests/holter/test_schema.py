"""A kind of span and a column are one row each. The test adds them to a copy of the package."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np

import qrsfast
from qrsfast._native import _core
from qrsfast.holter import schema
from qrsfast.holter.findings import Findings
from tests.conftest import ROOT

ROWS = {
    "NO_P_WAVES = ": 'HICCUP = _rhythm(Kind("hiccup", "Hiccup", colour="#123456"))\n',
    '    Column("paced"': '    Column("notched", "notched", "Notched", "?"),\n',
    '    Column("fusion"': '    Column("height", "height_mv", "Height", "f4", decimals=4),\n',
}
PROGRAM = """
import numpy as np
import qrsfast
from qrsfast.holter import Editor
from tests.holter.made import from_intervals, with_columns

result = from_intervals([1] * 99, spans=[("hiccup", 10, 20)])
with_columns(result, notched=np.arange(100) < 7, height=np.full(100, 1.25, "f4")).save("saved")
editor = Editor("saved")
editor.mark("hiccup", 50, 60)
loaded = qrsfast.load_result("saved")
assert [(e.start, e.end) for e in loaded.episodes if e.kind == "hiccup"] == [(10, 20), (50, 60)]
assert loaded.beats_frame().height_mv.tolist() == [1.25] * 100
assert loaded.periods_frame("day")[["hiccup_s", "notched_beats"]].to_numpy().tolist() == [[20, 7]]
assert "2 hiccup" in repr(loaded) and "Notched     7 beats" in repr(loaded)
qrsfast.write_report(loaded, qrsfast.Recording(np.zeros(101_000), 1000, ("II",), ("mV",)), "report.html")
"""


def test_a_new_kind_and_new_columns_are_stored_loaded_and_shown(tmp_path):
    package = Path(qrsfast.__file__).parent
    shutil.copytree(package, tmp_path / "qrsfast")
    text = (package / "holter" / "schema.py").read_text(encoding="utf-8")
    for place, row in ROWS.items():
        assert text.count(place) == 1
        text = text.replace(place, row + place)
    (tmp_path / "qrsfast" / "holter" / "schema.py").write_text(text, encoding="utf-8")
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(tmp_path), str(ROOT)])}
    subprocess.run([sys.executable, "-c", PROGRAM], cwd=tmp_path, env=environment, check=True)
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    for shown in (
        "<b>Hiccup</b>, 2 times",
        "Longest hiccup",
        "Of all these, notched",
        "No marks a notched beat",
    ):
        assert shown in report


def test_the_pass_gives_every_column_and_every_kind_that_is_not_only_marked():
    holter = _core.Pass(250, 1)
    holter.push(np.zeros((2500, 1)))
    flushed = holter.flush()
    assert list(Findings.of_pass(flushed).beats.columns) == list(schema.COLUMNS)
    assert {(kind, detail) for kind, detail, _ in flushed["spans"]} == {
        (name, detail)
        for name, kind in schema.SPAN_KINDS.items()
        if not kind.only_marked
        for detail in ("", *(each.name for each in kind.details))
    }
