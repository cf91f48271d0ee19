import datetime as dt

import pytest

from qrsfast.io.diary import read_diary
from qrsfast.io.folders import diary_beside, search_folder

START = dt.datetime(2024, 3, 4, 9, 30)
HOUR = 3600


@pytest.fixture
def diary(tmp_path):
    def read(text, hours=24, start=START, encoding="utf-8"):
        (tmp_path / "d.csv").write_text(text, encoding)
        dated = start if isinstance(start, dt.datetime) else None
        return read_diary(tmp_path / "d.csv", start=dated, time_of_day=start, duration_s=hours * HOUR)

    return read


@pytest.mark.parametrize(
    "text",
    [
        "time,note\n10:30,dizzy\n00:30,胸痛\n",
        "time,note\n00:30,胸痛\n10:30,dizzy\n",
        "10:30:00,dizzy\n00:30:00,胸痛\n",
        "sep=;\nNotiz;Uhrzeit\ndizzy;10:30 Uhr\n;\n胸痛;0:30\n",
        "Diary of Erika\nBorn,1964-08-12\nStart,09:30\n\nTime,Symptom\n10:30 AM,dizzy\n12:30 am,胸痛\n",
        "10:30 dizzy\n00:30 - 胸痛\n",
        "name\ttime\tend\tnote\nErika\t10:30\t10:45\tdizzy\nErika\t００：３０\t\t胸痛\n",  # noqa: RUF001
        "2024-03-04T10:30:00,dizzy\n2024-03-05 00:30,胸痛\n",
        "date,time,note\n04.03.2024,10:30,dizzy\n05.03.24,00:30,胸痛\n",
        "3/4/2024 10:30 AM,dizzy\n3/5/2024 12:30 AM,胸痛\n",
        "4 March 2024 10:30 dizzy\n5-Mar-2024 00:30 胸痛\n",
        "day,time,note\n1,10:30,dizzy\n2,00:30,胸痛\n",
        "elapsed,note\n01:00:00,dizzy\n15:00:00,胸痛\n",
        "time_s,note\n3600,dizzy\n54000.0,胸痛\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_spellings_across_midnight(diary, text, encoding):
    assert diary(text, encoding=encoding) == ((HOUR, "dizzy"), (15 * HOUR, "胸痛"))


def test_notes_stay_whole(diary):
    text = 'time,note\n10:30,dizzy, then sick\n11:30,"two\nlines"\n12:30,next time at 3\n13:30\n'
    notes = ["dizzy, then sick", "two lines", "next time at 3", "Diary entry"]
    assert [entry.note for entry in diary(text)] == notes
    assert len(diary('10:30,"dizzy\n11:30,sick\n')) == 2
    assert diary("time,note\n") == ()


@pytest.mark.parametrize(
    ("text", "hours", "start", "expected_h"),
    [
        ("00:15:00,a", 0.5, START, [0.25]),
        ("09:45:00,a", 0.5, START, [0.25]),
        ("time,note\n00:15:00,a", 24, None, [0.25]),
        ("elapsed,note\n15:00,a", 0.5, None, [0.25]),
        ("clock,note\n00:30:00,a", 24, START, [15]),
        ("09:30,a", 1, START.replace(second=20), [0]),
        ("10:30,a\n22:30,b\n03:30,c\n14:30,d", 48, START, [1, 13, 18, 29]),
        ("2024-03-06 10:30,a\n11:30,b", 72, START, [49, 50]),
        ("36:00:00,a", 72, START, [36]),
        ("2024-03-05 00:30,a", 24, START.time(), [15]),
        ("2024-03-04 11:30:00+01:00,a", 24, START.replace(tzinfo=dt.UTC), [1]),
    ],
)
def test_the_one_reading_that_fits(diary, text, hours, start, expected_h):
    assert [entry.time_s / HOUR for entry in diary(text, hours, start)] == expected_h


@pytest.mark.parametrize(
    ("text", "hours", "start", "cause"),
    [
        ("time,note\n00:10:00,a", 24, START, '"clock" or "elapsed"'),
        ("10:30,a", 48, START, "line 1 comes on more than one day"),
        ("10:30,a", 24, None, "states no time of day"),
        ("09:40,a\n14:30,b", 1, START, "line 2 lies outside the recording, which starts at 2024-03-04 09:30"),
        ("2023-03-04 10:30,a", 24, START, "lies outside"),
        ("2024-02-30 10:30,a", 24, START, "does not exist"),
        ("2024-03-04 10:30,a", 48, START.time(), "states no date"),
        ("time,note\n10:30,a\nafter lunch,b", 24, START, "line 3 has no time"),
        ("10:75,a\n11:30,b", 24, START, "line 1 has no time"),
        ("felt fine all day", 24, START, "no column of times"),
    ],
)
def test_refusals_name_the_cause(diary, text, hours, start, cause):
    with pytest.raises(ValueError, match=f"d.csv: .*{cause}"):
        diary(text, hours, start)


def test_a_diary_beside_its_recording_is_no_recording(tmp_path):
    (tmp_path / "a.edf").touch()
    assert diary_beside(tmp_path / "a.edf") is None
    (tmp_path / "a.events.csv").write_text("10:30,1\n")
    found = search_folder(tmp_path)
    assert (found.recordings, found.unknown) == ([tmp_path / "a.edf"], [])
    assert diary_beside(tmp_path / "a.edf") == tmp_path / "a.events.csv"
    (tmp_path / "a.edf.events.txt").touch()
    with pytest.raises(ValueError, match="two diaries"):
        diary_beside(tmp_path / "a.edf")
