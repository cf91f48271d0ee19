"""Draws seeded examples of ECG, of what disturbs it, and of what is no ECG."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from .. import databases, disturbances, hearts
from ..arrays import Random
from ..databases import FS, Record
from ..hearts import Example
from . import hazards, unmarked

MARKED = ("mitdb", "svdb", "ludb")
SHARES = {
    "mitdb": 0.29,
    "svdb": 0.26,
    "ludb": 0.08,
    "resting": 0.16,
    "qtdb": 0.025,
    "cinc2015": 0.045,
    "drawn": 0.105,
    "noise": 0.028,
    "machine": 0.012,
}
# Natural recordings are what users have; the disturbed ones must not outvote them.
NATURAL_SHARE = 0.12
NATURAL_WEIGHT = 3.0
# A P wave that passes for a beat hides a standstill.
BLOCK_SHARE = 0.18
BLOCK_WEIGHT = 2.0

Change = Callable[[Random, Example], Example]
Weighted = tuple[Example, float]


def _by_chance(rng: Random, e: Example, *changes: tuple[Change, float]) -> Example:
    for change, chance in changes:
        if rng.random() < chance:
            e = change(rng, e)
    return e


def _records(database: str) -> list[Record]:
    if database in MARKED:
        return [databases.load(database, name) for name in databases.names(database)]
    loaded = (unmarked.load(database, name) for name in unmarked.names(database))
    return [record for record in loaded if record]


class Examples:
    def __init__(self, held_out: str | None) -> None:
        self._sources = [source for source in SHARES if source != held_out]
        self._natural = {
            source: _records(source) for source in self._sources if source in (*MARKED, *unmarked.DATABASES)
        }
        self._records = {
            source: [databases.at_common_rate(record) for record in records]
            for source, records in self._natural.items()
        }
        self._noise = databases.recorded_noise()

    def whole_records(self) -> Iterator[Weighted]:
        """Each marked record as it is: its leads alone, and together."""
        for record in (record for source in MARKED for record in self._natural.get(source, [])):
            ventricular = np.isin(record.symbols, list("VrEF"))
            for signal in (*record.signal[:, None], record.signal):
                yield Example(signal, record.beats, ventricular, record.unscored, record.fs), 1.0

    def draw(self, rng: Random) -> Weighted:
        """An example, and the weight of its candidates."""
        e, weight = self._draw(rng)
        return replace(e, signal=e.signal.astype(np.float32)), weight

    def _draw(self, rng: Random) -> Weighted:
        shares = np.array([SHARES[source] for source in self._sources])
        source = rng.choice(self._sources, p=shares / shares.sum())
        n = int(FS * (rng.uniform(2, 12) if rng.random() < 0.35 else rng.uniform(45, 150)))
        leads = rng.choice([1, 2, 3], p=[0.68, 0.28, 0.04])
        if source == "noise":
            n *= 4 if rng.random() < 0.15 else 1  # long enough for templates to form from the noise itself
            e = disturbances.record_differently(rng, disturbances.no_ecg(rng, self._noise, n, leads))
            return _by_chance(rng, e, (hazards.pulses, 0.1)), 1.0
        if source == "machine":
            return disturbances.record_differently(rng, hazards.machine_made(rng, n, leads), 3), 1.0
        if source == "drawn":
            return self._disturbed(rng, hearts.drawn(rng, n, leads), 0.35), 1.0
        record = self._records[source][rng.integers(len(self._records[source]))]
        kind = rng.random()
        if kind < BLOCK_SHARE:
            return self._blocked(rng, record), BLOCK_WEIGHT
        e = hearts.excerpt(rng, record, n, leads)
        if kind < BLOCK_SHARE + NATURAL_SHARE:
            return _by_chance(
                rng, disturbances.record_differently(rng, e), (hazards.newborn, 0.1)
            ), NATURAL_WEIGHT
        if rng.random() < 0.05:
            return disturbances.record_differently(rng, hazards.small_qrs(rng, e)), 1.0
        e = _by_chance(
            rng, e, (hearts.block_beats, 0.08), (hearts.change_rate, 0.25), (hearts.reshape_waves, 0.3)
        )
        return self._disturbed(rng, e, 0.7), 1.0

    def _blocked(self, rng: Random, record: Record) -> Example:
        """AV block, or its look-alike: the same beats after a fall in gain."""
        e = hearts.excerpt(rng, record, int(FS * rng.uniform(30, 100)), rng.choice([1, 2], p=[0.6, 0.4]))
        e = _by_chance(rng, e, (hearts.reshape_waves, 0.25))
        e = hazards.av_block(rng, e) if rng.random() < 0.6 else hazards.fall_in_gain(rng, e)
        if rng.random() < 0.25:
            return self._disturbed(rng, e, 0.5)
        return disturbances.record_differently(rng, e)

    def _disturbed(self, rng: Random, e: Example, noisy_share: float) -> Example:
        if rng.random() < noisy_share:
            # In noise an odd shape is more often artefact, and must not get the benefit of the doubt.
            e = replace(disturbances.add_noise(rng, e, self._noise), ventricular=np.zeros(len(e.beats), bool))
        e = _by_chance(rng, e, (hazards.sway, 0.04), (disturbances.add_interference, 1))
        if rng.random() < 0.12:
            e = disturbances.lose_signal(rng, e, self._noise)
        elif len(e.signal) > 1 and rng.random() < 0.15:
            e = hazards.dead_lead(rng, e)
        elif 1.5 * FS < e.signal.shape[1] < 15 * FS and rng.random() < 0.15:
            e = hazards.calibration(rng, e)
        e = disturbances.record_differently(rng, e)
        return _by_chance(rng, e, (hazards.pulses, 0.05), (hazards.newborn, 0.02))
