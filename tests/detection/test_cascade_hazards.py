"""What passes for beats, and beats that pass for none, made of real sinus rhythm."""

import numpy as np
import pytest

import qrsfast
from qrsfast import detect
from training.hazards import excerpts

RECORDS = ("101", "109", "112", "115", "116", "118", "122", "124", "205", "209", "220", "223", "230")
RECORDS += ("sel808", "sel883")


@pytest.fixture(params=[1, 2], ids=["one lead", "two leads"])
def sinus(request, data):
    columns = list(range(request.param))
    return [excerpts.steady(np.random.default_rng(0), name).leads(columns) for name in RECORDS]


def errors(excerpt, signal=None, start_s=1, end_s=np.inf):
    """Against the marked beats, leaving out the first and last second."""
    end_s = min(end_s, excerpt.time_s[-1] - 1)
    found_s = detect(excerpt.signal if signal is None else signal, excerpt.fs) / excerpt.fs

    def unmatched(times_s, others_s):
        judged = times_s[(times_s > start_s) & (times_s < end_s)]
        return int((abs(judged[:, None] - others_s).min(axis=1, initial=1) > 0.15).sum())

    return unmatched(found_s, excerpt.beats_s) + unmatched(excerpt.beats_s, found_s)


def spoiled(sinus, disturb, allowed=0, **span):
    """The records in which a change of the signal adds errors. Nine in ten must be right."""
    rng = np.random.default_rng(1)
    added = [errors(e, disturb(rng, e, e.signal.copy()), **span) - errors(e, **span) for e in sinus]
    return [(name, count) for name, count in zip(RECORDS, added, strict=True) if count > allowed]


@pytest.mark.parametrize("end_s", [48, 60, 200], ids=["8 s", "20 s", "to the end"])
def test_p_waves_in_a_standstill_are_no_beats(sinus, end_s):
    made = [excerpts.without_qrs(np.random.default_rng(1), e, 40, end_s) for e in sinus]
    assert [name for name, e in zip(RECORDS, made, strict=True) if errors(e, None, 38, end_s + 2)] == []


@pytest.mark.parametrize("conducted", [2, 3], ids=["2:1", "3:1"])
def test_blocked_p_waves_are_no_beats_and_the_slow_beats_are_kept(sinus, conducted):
    rng = np.random.default_rng(1)
    for e in sinus:
        for beat_s in np.delete(e.beats_s[30:60], np.s_[::conducted]):
            e = excerpts.without_qrs(rng, e, beat_s - 0.01, beat_s + 0.01)
        assert errors(e, None, e.beats_s[29], e.beats_s[31 + 30 // conducted]) == 0


def test_beats_as_small_as_p_waves_are_kept_after_a_fall_in_gain(sinus):
    def shrunk(_, e, signal):
        part = signal[e.part(40, 100)]
        part[:] = part[0] + (part - part[0]) / 12
        return signal

    assert len(spoiled(sinus, shrunk, start_s=42)) <= 1


@pytest.mark.parametrize("sinus", [2], indirect=True)
@pytest.mark.parametrize("kind", ["hum", "converter noise", "rail"])
def test_a_lead_that_dies_is_no_worse_than_none(sinus, kind):
    rng = np.random.default_rng(1)
    worse = []
    for e in sinus:
        signal = e.signal.copy()
        time_s = e.time_s[e.part(40, 100)]
        signal[e.part(40, 100), 0] = {
            "hum": 0.3 * np.sin(2 * np.pi * 50 * time_s),
            "converter noise": 0.005 * np.round(rng.normal(0, 0.4, len(time_s))),
            "rail": 5,
        }[kind]
        worse.append(errors(e, signal, 42, 99) > errors(e, signal[:, 1:], 42, 99))
    assert sum(worse) <= 1


@pytest.mark.parametrize("sinus", [2], indirect=True)
def test_a_lead_that_saturates_for_seconds_hides_no_beat_of_a_noisier_one(sinus):
    def saturated(rng, e, signal):
        signal[:, 0] += 0.04 * np.ptp(signal[e.part(0, 3), 0]) * rng.normal(size=len(signal))
        for start_s in (30, 45.5, 61, 76.5):
            part = signal[e.part(start_s, start_s + 4), 1]
            part[:] = np.linspace(part[0], part[-1], len(part)) + rng.normal(0, 0.001, len(part))
        return signal

    made = [(e, saturated(np.random.default_rng(1), e, e.signal.copy())) for e in sinus]
    assert sum(errors(e, signal) > errors(e, signal[:, :1]) + 1 for e, signal in made) <= 1


def test_beats_are_found_through_sway(sinus):
    def swayed(rng, e, signal):
        return signal + 0.85 * np.sin(2 * np.pi * rng.uniform(2, 2.5) * e.time_s)[:, None]

    assert len(spoiled(sinus, swayed, allowed=1)) <= 1


def test_a_stimulators_pulses_are_no_beats(sinus):
    def stimulated(rng, e, signal):
        signal[np.rint(np.arange(rng.random(), 80) * e.fs).astype(int)] += 10
        return signal

    assert len(spoiled(sinus, stimulated)) <= 1


def test_glitches_of_one_sample_are_no_beats(sinus):
    def glitched(rng, _, signal):
        signal[rng.integers(len(signal), size=30)] += rng.choice([-5, 5], (30, 1))
        return signal

    assert len(spoiled(sinus, glitched)) <= 1


def test_a_qrs_smaller_than_its_t_wave_is_found_in_muscle_noise(sinus):
    def with_tall_t_waves(rng, e, signal):
        size = np.ptp(signal[e.part(0, 3)], axis=0)
        for beat_s in e.beats_s:
            signal += 1.5 * size * np.exp(-0.5 * ((e.time_s[:, None] - beat_s - 0.28) / 0.05) ** 2)
        return signal + 0.05 * size * rng.normal(size=signal.shape)

    assert len(spoiled([e.cut(0, 10) for e in sinus], with_tall_t_waves)) <= 1


@pytest.mark.parametrize("rate_bpm", [50, 70])
@pytest.mark.parametrize("width_s", [0.07, 0.1])
@pytest.mark.parametrize("fs", [250, 500])
def test_a_simulators_triangles_on_a_flat_line_are_beats(rate_bpm, width_s, fs):
    from_peak_s = abs(np.arange(60 * fs) / fs % (60 / rate_bpm) - 0.3)
    assert len(detect(np.maximum(1 - 2 * from_peak_s / width_s, 0), fs)) in (rate_bpm - 1, rate_bpm)


@pytest.mark.parametrize("period", [200, 256])
@pytest.mark.parametrize("fs", [128, 250, 360])
def test_a_counter_that_wraps_has_no_beats(period, fs):
    assert len(detect(np.arange(60 * fs) % period, fs)) == 0


@pytest.mark.parametrize(
    ("path", "channel", "beats"),
    [
        ("field/newborn_164bpm.csv", None, 37),
        ("field/stimulator_1hz.csv", None, 37),
        ("field/one_loose_lead.csv", None, 37),
        ("field/openbci_old.txt", 0, 0),
        ("field/openbci_old.txt", 1, 37),
        ("exports/philips_sierra.xml", None, 14),
    ],
)
def test_hard_files(data, path, channel, beats):
    assert len(qrsfast.detect(data / path, channels=channel)) == beats
