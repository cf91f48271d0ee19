import datetime as dt
import io
import shutil
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pypdf
import pytest
from PIL import Image

from qrsfast import Recording, synthetic, write_report
from qrsfast.holter import Info, Review, Signature
from qrsfast.io import ArraySource
from tests.conftest import missing
from tests.holter.made import result_of

MARKUP = '#panic("x") *b* $y$ <c> @d \\ Иванов Δ'


def written(path, name="made", reviewer=MARKUP):
    ecg = synthetic.generate(100, 250, events=[("pause", 50, 55)])
    recording = Recording(ecg.signal, 250, (MARKUP,), ("mV",))
    result = result_of(ecg.peaks, ecg.labels, Info.of(ArraySource(recording), name), events=[(20, MARKUP)])
    signature = Signature(reviewer, dt.datetime(2026, 1, 2, tzinfo=dt.UTC), MARKUP)
    write_report(replace(result, review=Review("signed", signature)), recording, path)
    return [page.extract_text() for page in pypdf.PdfReader(path).pages]


@pytest.mark.filterwarnings("error")
def test_every_page_has_the_name_and_its_number_and_text_stays_text(tmp_path):
    pages = written(tmp_path / "report.PDF", "#name")
    assert len(pages) > 2
    for number, text in enumerate(pages, 1):
        assert "Holter report: #name" in text
        assert f"{number} / {len(pages)}" in text
    assert pages[0].count(MARKUP) == 3
    assert "Pause at 00:00:" in pages[0]
    assert "Rate and episodes" in pages[0]


def test_a_character_that_no_font_has_warns(tmp_path):
    with pytest.warns(UserWarning, match="no installed font"):
        assert "Signed by" in written(tmp_path / "report.pdf", reviewer="\U00016fe0\U00013460")[0]


def test_a_millivolt_is_10_mm_and_a_second_25_mm_on_paper(tmp_path):
    if not shutil.which("pdftoppm"):
        missing("pdftoppm is not installed")
    signal = np.zeros(7 * 250)
    signal[500:1000] = 1
    recording = Recording(signal, 250, ("II",), ("mV",))
    result = result_of(np.array([5]), "N", Info.of(ArraySource(recording), "step"))
    write_report(result, recording, tmp_path / "step.pdf")
    picture = subprocess.check_output(["pdftoppm", "-r", "254", "-gray", "-l", "1", tmp_path / "step.pdf"])
    dark = np.array(Image.open(io.BytesIO(picture))) < 60
    # In tenths of a millimetre. The only level lines this long are the trace's.
    lines = np.flatnonzero(
        np.lib.stride_tricks.sliding_window_view(dark, 400, axis=1).all(axis=2).any(axis=1)
    )
    assert lines[-1] - lines[0] == pytest.approx(100, abs=3)
    assert np.count_nonzero(dark[lines[0], 250:]) == pytest.approx(500, abs=5)


def test_without_typst_the_error_names_the_extra(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "typst", None)
    with pytest.raises(ValueError, match=r"qrsfast\[pdf\]"):
        written(tmp_path / "report.pdf")
    assert not list(tmp_path.iterdir())
