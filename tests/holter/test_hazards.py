"""A sample of each hazard. `python -m training.hazards` has them all."""

import pytest

import qrsfast
from training.hazards import table

RECORDS = ("101", "115", "205", "sel30", "sel34", "sel45", "sel808", "sel873")
CASES = [(hazard, leads) for hazard in table.IN_SINUS_RHYTHM for leads in table.lead_counts(hazard)]


@pytest.mark.parametrize(("hazard", "leads"), CASES)
def test_a_hazard_gets_the_right_result_in_all_but_one_of_eight_records(data, hazard, leads):
    assert (data / "qtdb").exists()
    assert (data / "mitdb").exists()
    faults = {record: fault for record in RECORDS if (fault := table.fault(hazard, record, leads))}
    assert len(faults) <= 1, faults


@pytest.mark.parametrize(
    ("change", "record"), [("vfdb_500_hz", "418"), ("vfdb_swapped", "418"), ("vfdb_cropped", "422")]
)
def test_dangerous_rhythms_do_not_depend_on_the_recorder(data, change, record):
    assert (data / "vfdb").exists()
    assert table.fault(change, record, 2) is None


@pytest.mark.parametrize(
    ("name", "channels", "beats"),
    [
        ("field/newborn_164bpm.csv", None, 37),
        ("field/one_loose_lead.csv", None, 37),
        ("field/stimulator_1hz.csv", None, 37),
        ("field/openbci_old.txt", [1], 37),
        ("exports/philips_sierra.xml", None, 14),
    ],
)
def test_a_hard_recording_gives_its_beats(data, name, channels, beats):
    result = qrsfast.analyze(data / name, channels=channels)
    assert len(result.peaks) == beats
    assert len(result.silent) == 0


def test_a_counter_that_wraps_is_no_heart(data):
    result = qrsfast.analyze(data / "field" / "openbci_old.txt", channels=[0])
    assert (len(result.peaks), result.rhythm) == (0, "unreadable")
