"""Gives a recording a pacemaker, which competes with the patient's own beats."""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from ..arrays import Array, Random
from ..databases import FS
from .grafting import TIME_S, Host, log_uniform, stretch, without_p_wave
from .patients import BEFORE_S, CONDUCTED, FUSION, PACED, VENTRICULAR

_PULSE_REACH = 16  # samples
# A beat goes from wholly conducted to wholly paced as its own wave comes this much later.
_FUSION_S = 0.1
_WHOLLY_PACED = 0.85
_REFRACTORY_S = 0.38


class Pulse(NamedTuple):
    """A spike as a recorder's filters leave it."""

    heights: Array  # one a lead
    cutoff_hz: float
    ringing: float  # in samples
    tail: float  # the share of its height that comes back, slowly

    @classmethod
    def drawn(cls, host: Host, least_height: float) -> "Pulse":
        rng = host.rng
        heights = rng.normal(size=len(host.signal)) * host.size * log_uniform(rng, least_height, 3)
        if rng.random() < 0.4:  # blurred, as on tape
            return cls(
                np.clip(heights, -host.size, host.size), 20, rng.uniform(1.2, 2.5), rng.uniform(-0.7, 0.3)
            )
        return cls(heights, log_uniform(rng, 70, 180), log_uniform(rng, 1, 8), rng.choice([0, 0.05, 0.25]))

    def add_to(self, signal: Array, at: float) -> None:
        places = np.arange(-_PULSE_REACH, _PULSE_REACH) + int(at)
        if places[0] >= 0 and places[-1] < signal.shape[1]:
            offsets = places - at
            pulse = np.sinc(2 * self.cutoff_hz * offsets / FS) * np.exp(-0.5 * (offsets / self.ringing) ** 2)
            pulse -= self.tail * (offsets > 1) * np.exp(-np.abs(offsets) / 4)
            signal[:, places] += np.outer(self.heights, pulse)


class Pacemaker(NamedTuple):
    """What it draws. Delays are in samples before the mark of a paced beat."""

    paced: Array
    own: Array
    pulses: list[tuple[Pulse, float]]
    recorded_spike: Array  # that of a real paced beat, which a fusion has at its full size too

    def fire(self, host: Host, mark: float, own_mark: float, interval_s: float) -> None:
        share = float(np.clip(0.5 + (own_mark - mark) / FS / _FUSION_S, 0, 1))
        kind = PACED if share > _WHOLLY_PACED else FUSION
        host.add(share * self.paced, mark, kind if share > 0.5 else None, interval_s)
        if share < 1:
            host.add((1 - share) * self.own, own_mark, None if share > 0.5 else kind, interval_s)
        self.add_spikes(host, mark)

    def add_spikes(self, host: Host, mark: float) -> None:
        host.add(self.recorded_spike, mark, None)
        for pulse, delay in self.pulses:
            pulse.add_to(host.signal, mark - delay)


def _pacemaker(host: Host, index: int) -> Pacemaker | None:
    """The host gives its beat, be that paced or conducted, and a donor the other."""
    rng = host.rng
    is_paced = host.case.kinds[index] == PACED
    is_real = is_paced or rng.random() < 0.45
    paced = host.beat_at(index) if is_paced else host.graft(PACED if is_real else VENTRICULAR, widest=1.4)
    own = host.beat_at(index)
    if host.case.kinds[index] != CONDUCTED or rng.random() < 0.25:
        wide = rng.random() < 0.5
        own = host.graft(CONDUCTED, lambda graft: graft.blocked == wide)
    if paced is None or own is None:
        return None
    smooth = ndimage.median_filter(paced, (1, 11)) if is_real else without_p_wave(paced)
    slopes = np.abs(np.diff(smooth)).sum(axis=0)
    onset = max(int(np.argmax(slopes > 0.2 * slopes.max())) - rng.uniform(0, 10), (BEFORE_S - 0.16) * FS)
    delay = BEFORE_S * FS - onset
    pulses = [] if is_real and rng.random() < 0.7 else [(Pulse.drawn(host, 0.35), delay)]
    if rng.random() < 0.25:
        pulses.append((Pulse.drawn(host, 0.15), delay + rng.uniform(0.12, 0.22) * FS))
    spike = paced - smooth if is_real else np.zeros((len(paced), len(TIME_S)))
    return Pacemaker(smooth, without_p_wave(own), pulses, spike)


def _own_marks(rng: Random, sinus: Array, escape: float) -> Array:
    """When the patient's own beats would come: all, in spells, or irregularly as in AF."""
    style = rng.random()
    if style < 0.4:
        return sinus
    if style < 0.7:
        spells = np.cumsum(rng.random(len(sinus)) < 0.1)
        return np.asarray(sinus[rng.random(spells[-1] + 1)[spells] < rng.uniform(0, 0.6)])
    intervals = escape * np.exp(rng.normal(rng.uniform(-0.3, 0.4), 0.3, 4 * len(sinus)))
    return np.asarray(sinus[0] + np.cumsum(intervals))


def _pace_on_demand(host: Host, pacemaker: Pacemaker, first: int, last: int) -> None:
    """It fires when no beat has come for its escape interval, which is often near the patient's own."""
    rng, beats = host.rng, host.case.beats
    usual = np.median(np.diff(beats[first - 1 : last + 2]))
    escape = np.clip(usual * rng.normal(1, 0.06), 0.6 * FS, 1.2 * FS)
    if rng.random() < 0.4:
        escape = 60 / rng.uniform(50, 95) * FS
    own_marks = np.r_[_own_marks(rng, beats[first : last + 1], escape), np.inf]
    ectopic, ectopy = host.graft(VENTRICULAR), rng.choice([0, 0.03, 0.15])
    failures = rng.choice([0, 0, 0.05, 0.25])
    jitter = rng.choice([0, 0.002, 0.01]) * FS
    mark = beats[first - 1]
    while mark + escape < beats[last + 1] - 0.45 * FS:
        own_mark = own_marks[np.searchsorted(own_marks, mark + _REFRACTORY_S * FS)]
        due = mark + escape + rng.normal(0, jitter)
        if ectopic is not None and rng.random() < ectopy:
            mark += max(rng.uniform(0.5, 0.8) * escape, _REFRACTORY_S * FS)
            host.add(ectopic, mark, VENTRICULAR)
        elif own_mark < due - 0.7 * _FUSION_S * FS:
            host.add(pacemaker.own, own_mark, CONDUCTED, (own_mark - mark) / FS)
            mark = own_mark
        elif own_mark > due + _FUSION_S * FS and rng.random() < failures:
            pacemaker.add_spikes(host, mark := due)
        else:
            pacemaker.fire(host, mark := due, own_mark, escape / FS)


def _track_atria(host: Host, pacemaker: Pacemaker, first: int, last: int) -> None:
    """It fires after each P wave, before the patient's own conduction or about with it."""
    beats = host.case.beats
    head_start_s = host.rng.uniform(0, 0.15)
    for index in range(first, last + 1):
        own_mark = beats[index] + host.rng.normal(head_start_s, 0.015) * FS
        interval_s = (beats[index + 1] - beats[index]) / FS
        pacemaker.fire(host, beats[index], own_mark, interval_s)


def add_pacemaker(host: Host, span: tuple[int, int] | None = None) -> None:
    rng, beats = host.rng, host.case.beats
    pacemaker = _pacemaker(host, int(rng.integers(len(beats))))
    if span is None and rng.random() < 0.5:
        span = (1, len(beats) - 2)
    for first, last in [span] if span else [stretch(host, 80) for _ in range(rng.integers(1, 5))]:
        if pacemaker is None or not host.is_free(first, last):
            continue
        can_track = np.diff(beats[first - 1 : last + 2]).min() > 0.48 * FS
        tracks = can_track and pacemaker.pulses and rng.random() < 0.35
        host.erase(first, last, p_waves=bool(np.any(host.case.kinds == PACED)) or rng.random() < 0.2)
        (_track_atria if tracks else _pace_on_demand)(host, pacemaker, first, last)


def add_atrial_spikes(host: Host) -> None:
    """The beats stay conducted."""
    pulse, delay = Pulse.drawn(host, 0.3), host.rng.uniform(0.15, 0.32) * FS
    for mark in host.case.beats[host.kept & (host.case.kinds == CONDUCTED)]:
        pulse.add_to(host.signal, mark - delay)


def add_stimulator(host: Host) -> None:
    """Pulses that have nothing to do with the heart."""
    pulse = Pulse.drawn(host, 0.5)
    for at in np.arange(0, host.signal.shape[1], log_uniform(host.rng, 0.3, 2) * FS):
        pulse.add_to(host.signal, at)
