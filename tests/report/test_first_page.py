"""The sentences, the review and the parts of a report, on the description that HTML and PDF share."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pytest

from qrsfast import Recording, synthetic
from qrsfast.holter import Info, Remark, Review, Signature
from qrsfast.io import ArraySource, Source
from qrsfast.report.contents import compose
from qrsfast.report.document import Drawing, Grid, Paragraph, Table, Together, runs_of
from qrsfast.report.resting import standard_leads
from tests.holter.made import from_intervals, result_of

SIGNATURE = Signature("A. Reader", dt.datetime(2026, 1, 2, 3, 4, tzinfo=dt.UTC), "Agreed.")


def described(result):
    def fill(out, start):
        out[:] = 0

    info = result.info
    return compose(result, Source(fill, info.length, info.fs, info.leads, info.units))


def each(kind, blocks):
    for block in blocks:
        if isinstance(block, kind):
            yield block
        elif isinstance(block, Together):
            yield from each(kind, block.blocks)
        elif isinstance(block, Grid):
            yield from each(kind, [inner for cell in block.cells for inner in cell])


def plain(text):
    return "".join(run.text for run in runs_of(text))


def paragraphs(part, *styles):
    return [plain(p.text) for p in each(Paragraph, part.blocks) if not styles or p.style in styles]


def test_block_comes_first_and_explains_its_slow_rate():
    rr = [0.8] * 100 + [1.6] * 50 + [0.8] * 100
    blocked = 81.6 + 1.6 * np.arange(50)
    spans = [("av_block_2", 81, 161, "two_to_one")]
    result = from_intervals(rr, "NV".ljust(251, "N"), spans=spans, blocked_p=blocked, rhythm="other")
    first, rest = described(result).parts
    assert paragraphs(first, "danger", "finding") == [
        "Second-degree AV block, 2:1 at 00:01:21: 1 min 20 s, 51 beats at 38 bpm.",
        "1 ventricular beat, 0.4% of all: 1 single.",
    ]
    onset = next(each(Drawing, rest.blocks))
    assert onset.svg.count('class="blocked"') == 3


def test_many_lesser_findings_share_a_sentence():
    spans = [("other_rhythm", 10 * n, 10 * n + 5, f"note {n}") for n in range(12)] + [
        ("av_block_3", 150, 160)
    ]
    found = paragraphs(described(from_intervals([1] * 200, spans=spans)).parts[0], "danger", "finding")
    assert found[0].startswith("Complete AV block")
    assert (len(found), found[-1].count("other rhythm, note")) == (10, 4)


def test_short_af_has_its_sentence_its_rate_and_a_strip():
    first, rest = described(from_intervals([1] * 40 + [0.5] * 44 + [1] * 60, af=[(41, 63)])).parts
    assert paragraphs(first, "finding")[0] == (
        "Short atrial fibrillation at 00:00:41: 22.0 s, 45 beats at 120 bpm. "
        "The ventricular rate in AF is 120 bpm, from 120 to 120."
    )
    assert any(text.startswith("Short atrial fibrillation at") for text in paragraphs(rest))


@pytest.mark.parametrize(
    ("options", "sentence"),
    [
        ({"spans": [("no_p_waves", 0, 102)]}, "AV block could not be judged: no lead shows P waves there."),
        ({"spans": [("no_p_waves", 0, 51)]}, "AV block could not be judged in 50% of the readable time"),
        ({"rhythm": "other"}, "The rhythm is neither plain sinus nor AF"),
        ({}, "No episode, ectopic beat or flag was found"),
    ],
)
def test_the_first_page_says_what_it_does_not_know(options, sentence):
    found = paragraphs(described(from_intervals([1] * 100, **options)).parts[0], "finding")
    assert any(text.startswith(sentence) for text in found)


@pytest.mark.parametrize(
    ("review", "said"),
    [
        (Review(), "it shows no review and no edits"),
        (Review("in review", confirmed=2), "In review, and not signed. 2 findings confirmed."),
        (Review("signed", SIGNATURE), "Signed by A. Reader on 2026-01-02 at 03:04 UTC.\nConclusion: Agreed."),
        (Review("in review", None, SIGNATURE, "edited since"), "The signature no longer holds."),
    ],
)
def test_the_first_page_says_how_far_the_review_is(review, said):
    text = " ".join(paragraphs(described(replace(from_intervals([1] * 100), review=review)).parts[0]))
    assert said in text
    assert ("automatic" in text, "Signed by" in text) == (
        review.status == "untouched",
        review.status == "signed",
    )


def test_notes_chosen_strips_and_events_are_shown():
    review = Review("in review", notes=(Remark(5, 8, "Sleep", "pause"),), strips=(Remark(10, 24, "Typical"),))
    result = replace(from_intervals([1] * 100, events=[(50, "Dizzy")]), review=review)
    assert paragraphs(described(result).parts[1])[:4] == [
        "Pause at 00:00:05: Sleep",
        "Typical at 00:00:10: part 1 of 2",
        "Typical at 00:00:17: part 2 of 2",
        "Dizzy at 00:00:50: 60 bpm, sinus rhythm",
    ]


def test_several_days_have_daily_totals():
    result = from_intervals([1.5] * 100_000, fs=100, time_of_day=dt.time(12), af=[(0, 3600)])
    counts, times = (t for t in each(Table, described(result).parts[1].blocks) if t.head[:1] == ["Day"])
    assert [(plain(row[0]), plain(row[2])) for row in counts.rows] == [
        ("day 1", "28,800"),
        ("day 2", "57,600"),
        ("day 3", "13,601"),
    ]
    assert [plain(row[1]) for row in times.rows] == ["1 h", "0", "0"]


@pytest.mark.parametrize(("share", "warned"), [(0.001, False), (0.05, True)])
def test_frequent_ectopy_warns_beside_hrv(share, warned):
    labels = np.where(np.arange(1001) % round(1 / share) == 5, "S", "N").tolist()
    alerts = paragraphs(described(from_intervals([0.8] * 1000, labels)).parts[1], "alert")
    assert any("inflate" in text for text in alerts) == warned


@pytest.mark.parametrize("given", [("I", "II"), ("II", "III"), ("i", "AVF")])
def test_a_resting_ecg_gets_its_sheet_with_the_limb_leads_derived(given):
    ecg = synthetic.generate(10, 250, leads=2)
    first, second = ecg.signal.T
    limbs = {"I": first, "II": second, "III": second - first, "aVR": -(first + second) / 2}
    limbs |= {"aVL": first - second / 2, "aVF": second - first / 2}
    columns = [next(values for name, values in limbs.items() if name.upper() == g.upper()) for g in given]
    names = (*given, "V1", "V2", "V3", "V4", "V5", "V6")
    source = ArraySource(Recording(1000 * np.column_stack(columns + [first] * 6), 250, names, ("µV",) * 8))
    leads, derived = standard_leads(source, source.length)
    assert len(derived) == 4
    for name, values in limbs.items():
        np.testing.assert_allclose(leads[name], values, atol=1e-5)
    parts = compose(result_of(ecg.peaks, ecg.labels, Info.of(source, "resting")), source).parts
    assert [part.landscape for part in parts] == [False, True, False]
