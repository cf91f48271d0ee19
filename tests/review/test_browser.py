"""The page in Chromium, against the real command."""

import io
import shutil
from dataclasses import replace

import numpy as np
import pytest
import wfdb
from playwright.sync_api import expect
from pypdf import PdfReader

from qrsfast import analyze_batch, load_result
from tests.batch.running import batch, table
from tests.review.conftest import write_recording
from tests.review.driving import browser as browser
from tests.review.driving import open_tab as open_tab
from tests.review.driving import serve as serve


def kinds(folder):
    return [episode.kind for episode in load_result(folder).episodes]


def test_record_208_is_corrected_outlasts_a_killed_server_and_is_exported(data, tmp_path, serve, open_tab):
    (outcome,) = analyze_batch(data / "mitdb" / "208.hea", tmp_path)
    automatic = load_result(outcome.folder)
    before = {path: path.read_bytes() for path in outcome.folder.iterdir()}
    ventricular = automatic.labels == "V"
    group = np.bincount(automatic.groups[ventricular & (automatic.groups >= 0)]).argmax()
    server = serve(tmp_path)
    tab = open_tab(server)
    tab.page.get_by_role("link", name="208").click()
    expect(tab.page.locator('[data-figure="V"]')).to_have_text(f"{ventricular.sum():,}")

    tab.click("nav >> text=Groups")
    tab.click(f'.card[data-group="{group}"]')
    tab.click('[aria-label="Label S"]')
    left = np.sum(ventricular & (automatic.groups != group))
    assert tab.count("V") == left < ventricular.sum() / 2
    assert tab.count("S") == np.sum((automatic.labels == "S") | (automatic.groups == group))
    tab.click("header >> text=Undo")
    assert (tab.count("V"), tab.text("#saved")) == (ventricular.sum(), "No edits")

    tab.press("e")
    index = np.flatnonzero(np.diff(automatic.peaks) > 0.7 * 360)[20]
    gap_s = automatic.peaks[index : index + 2].mean() / 360
    tab.go_to(gap_s)
    tab.page.mouse.dblclick(*tab.point(gap_s))
    expect(tab.page.locator("#saved")).to_have_text("1 edit saved")
    server.kill()
    tab.settle().press("v")
    assert tab.text("#message").startswith("Not done: the server does not answer")

    tab = open_tab(serve(outcome.folder))
    assert (tab.count("Beats"), tab.count("V")) == (len(automatic.peaks) + 1, ventricular.sum())
    tab.click("header >> text=Export")
    exported = load_result(outcome.folder / "edited")
    (added,) = np.setdiff1d(exported.peaks, automatic.peaks)
    assert added / 360 == pytest.approx(gap_s, abs=0.08)
    assert added in wfdb.rdann(str(outcome.folder / "edited" / "208"), "qrs").sample
    with tab.page.expect_popup() as report:
        tab.page.click("#message >> text=Open the report")
    expect(report.value.locator("body")).to_contain_text("has edited it")
    assert all(path.read_bytes() == content for path, content in before.items())


def test_the_keys_and_the_mouse_make_each_kind_of_edit(folder, serve, open_tab):
    peaks = load_result(folder).peaks
    tab = open_tab(serve(folder))
    assert tab.text("#selection").startswith("Ventricular run")
    tab.press("ArrowDown")
    assert tab.text("#selection").startswith("Pause")
    tab.press("ArrowUp", "Enter", "x")  # typed ahead: confirms the run, and rejects the pause that follows
    assert (kinds(folder), tab.count("Pauses")) == (["ventricular_run", "unreadable", "bigeminy"], 0)

    tab.go_to(peaks[10] / 200, load_result(folder).info.clock_s)
    tab.page.mouse.click(*tab.point(peaks[10] / 200))
    tab.press("v", "ArrowRight", "s", "ArrowRight", "Delete")
    tab.drag(tab.point(peaks[8] / 200, y=27), tab.point(peaks[8] / 200 + 0.1, y=27))
    tab.press(",")
    result = load_result(folder)
    assert "".join(result.labels[9:13]) == "NVSN"
    assert (result.peaks[8], result.peaks[12]) == (peaks[8] + 19, peaks[13])

    tab.drag(tab.point(10.005), tab.point(12.005))
    assert tab.text("#selection").startswith("2.0 s")
    tab.press("b")  # finds the deleted beat again
    assert load_result(folder).peaks[12] == pytest.approx(peaks[12], abs=2)
    tab.press("f")
    assert (tab.count("VF"), kinds(folder)[0]) == (1, "ventricular_fibrillation")
    tab.press("Shift+F")
    assert tab.count("VF") == 0

    box = tab.page.locator("#overview").bounding_box()
    tab.drag((box["x"] + 0.7 * box["width"], box["y"] + 20), (box["x"] + 0.95 * box["width"], box["y"] + 20))
    tab.press("a")
    assert load_result(folder).summary.af_s == pytest.approx(52, abs=2)

    tab.press("g", "ArrowRight")
    tab.click(".member >> nth=3", modifiers=["Shift"])
    tab.press("q")
    assert "".join(load_result(folder).labels[:5]) == "QQQQN"
    tab.press("Control+z", "Control+z", "Control+y")
    result = load_result(folder)
    assert (result.labels[0], result.summary.af_s > 0) == ("N", True)


def test_a_second_tab_cannot_overwrite_the_first(folder, serve, open_tab):
    server = serve(folder)
    first = open_tab(server)
    second = open_tab(server)
    first.press("n")
    assert "1 ventricular run fewer" in first.text("#message")
    second.press("s", "q")
    assert "changed in another tab" in second.text("#message")
    assert second.count("V runs") == 0
    result = load_result(folder)
    assert (result.edit_count, result.summary.supraventricular.beats) == (1, 0)


def test_names_stay_text_and_a_missing_recording_is_asked_for(analysed, folder, tmp_path, serve, open_tab):
    markup = '<img src=x onerror="throw 1">'
    result = load_result(folder)
    replace(result, info=replace(result.info, name=markup, leads=(markup, "V5"))).save(tmp_path / "saved")
    tab = open_tab(serve(tmp_path / "saved"))
    assert tab.text("#name") == tab.text("#leads button") == markup
    assert "does not say where its recording is" in tab.text("#relocate")
    tab.page.fill("#relocate-path", str(tmp_path / markup))
    tab.press("Enter")
    assert markup in tab.text("#relocate")
    assert tab.page.locator("img").count() == 0
    tab.page.fill("#relocate-path", str(shutil.copy(analysed / "a.ecg", tmp_path / "moved.ecg")))
    tab.press("Enter")
    expect(tab.page.locator("#relocate")).to_be_hidden()


def words_of(pdf):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(pdf).pages).split())


def test_a_study_goes_from_analysis_through_review_and_signing_to_pdfs(tmp_path, serve, open_tab):
    reviewer = "=Ёлка <b>Ω</b> #[x]"
    write_recording(tmp_path / "102.ecg")
    write_recording(tmp_path / "202.ecg", events=[])
    (tmp_path / "102.events.csv").write_text("elapsed,note\n00:02:50,tea\n00:00:31,<i>dizzy</i>\n")
    out = tmp_path / "out"
    batch(tmp_path, out, report=False)
    tab = open_tab(serve(out))
    tab.page.get_by_role("link", name="102").click()
    expect(tab.page.locator("#selection")).to_contain_text("Ventricular run")

    tab.settle().press("t")
    tab.page.keyboard.type("Monomorphic, *not* sustained")
    tab.press("Control+Enter")
    tab.press("c")
    tab.page.keyboard.type("The run")
    tab.press("Enter")
    tab.press("Enter", "Enter")  # the run and the pause
    assert tab.text("#selection").endswith("<i>dizzy</i>")
    tab.go_to(125, load_result(out / "102").info.clock_s)
    tab.drag(tab.point(122), tab.point(128))
    tab.press("r")
    tab.page.select_option("[name=kind]", "av_block_2")
    tab.page.select_option("[name=type]", "mobitz_2")
    tab.click("#question .primary")
    assert load_result(out / "102").summary.av_block_2_s == pytest.approx(6, abs=0.1)

    def sign():
        tab.click("header >> text=Sign…")
        assert "Patient's events (2)" in tab.text("#question .notice")
        tab.page.fill("[name=reviewer]", reviewer)
        tab.click("#question .primary")
        assert (tab.text("#status"), tab.text("#notices")) == ("signed", "")

    sign()
    tab.press("Delete")
    assert (tab.text("#status"), "is withdrawn" in tab.text("#notices")) == ("in review", True)
    assert [row["review"] for row in table(out)] == ["in review", "untouched"]
    tab.press("Control+z")
    sign()

    tab.page.click("#back")
    expect(tab.page.locator("tbody .status")).to_have_text(["signed", "untouched"])
    assert reviewer in tab.text("tbody")
    tab.page.click("text=Write PDFs")
    expect(tab.page.locator("#message")).to_contain_text("2 PDFs written")
    link = tab.page.get_by_role("link", name="PDF").first.evaluate("link => link.href")
    signed = words_of(io.BytesIO(tab.page.request.get(link).body()))
    for words in (reviewer, "Monomorphic, *not* sustained", "The run", "Mobitz II", "<i>dizzy</i>"):
        assert words in signed
    assert words_of(out / "102" / "edited" / "report.pdf") == signed
    assert reviewer not in words_of(out / "202" / "report.pdf")
    assert [row["reviewer"] for row in table(out)] == [f"'{reviewer}", ""]


def test_beats_are_chosen_by_their_intervals_and_the_selection_follows_the_list(folder, serve, open_tab):
    result = load_result(folder)
    ventricular = result.peaks[result.labels == "V"]
    tab = open_tab(serve(folder))
    tab.press("i")
    box = tab.page.locator("#histogram").bounding_box()
    tab.drag((box["x"] + 5, box["y"] + 99), (box["x"] + box["width"] - 2, box["y"] + 99))
    assert tab.text("#selection").startswith(f"{len(result.peaks) - 1} beats")
    tab.page.select_option("#members-label", "V")
    tab.settle().click(".member >> nth=1")
    assert "early" in tab.text(".member >> nth=0")
    tab.press("s", "p")  # the second acts on the beat that has taken the first one's place
    edited = load_result(folder)
    assert edited.peaks[edited.labels == "S"].tolist() == [ventricular[1]]
    assert edited.peaks[edited.paced].tolist() == [ventricular[2]]
    tab.press("Control+a", "n", "q")  # the list runs empty, and the last key finds nothing selected
    assert (tab.count("V"), tab.count("Q"), tab.text("#members")) == (0, 0, "There are no such beats.")
