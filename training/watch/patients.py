"""The recordings of one fold, and the pieces that its scenes are made of."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from .. import databases, disturbances, hearts
from ..arrays import Array, Random
from ..databases import FS, Record
from ..hearts import log_uniform
from . import drawn, records
from .scenes import Allowed, Scene, joined, of_beats, uniform


def seconds(rng: Random, low: float, high: float) -> int:
    return int(log_uniform(rng, low, high) * FS)


def size_of(scene: Scene) -> Array:
    """The usual height of each lead's complexes, as a column."""
    steps = np.abs(scene.signal[:, 14:] - scene.signal[:, :-14])
    return np.asarray(np.percentile(steps[:, ::3], 99, axis=1, keepdims=True) + 1e-3)


class Patients:
    def __init__(self, fold: int) -> None:
        def annotated(database: str) -> list[Record]:
            names = records.of_fold(database, fold)
            return [databases.at_common_rate(databases.load(database, name)) for name in names]

        self._holters = annotated("mitdb") * 2 + annotated("svdb")
        resting = map(records.resting, records.of_fold("resting", fold))
        self._resting = annotated("ludb") + [record for record in resting if len(record.beats) >= 4]
        self.alarms = [records.alarm_scene(name) for name in records.of_fold("cinc2015", fold)]
        self._malignant = [records.vfdb_scene(name) for name in records.of_fold("vfdb", fold)]
        self._malignant += [
            of_beats(hearts.Example(r.signal, r.beats, np.isin(r.symbols, list("VE")), r.unscored))
            for r in self._holters
            if len(r.unscored)
        ]
        self.hand_held = records.of_fold("cinc2017", fold)
        self.noise = databases.recorded_noise()

    def beating(self, rng: Random, n: int, leads: int) -> Scene:
        if rng.random() < 0.12:
            return of_beats(hearts.drawn(rng, n, leads))
        source = self._resting if rng.random() < 0.4 else self._holters
        e = hearts.excerpt(rng, source[rng.integers(len(source))], n, leads)
        for change, chance in ((hearts.change_rate, 0.2), (hearts.reshape_waves, 0.15)):
            e = change(rng, e) if rng.random() < chance else e
        scene = of_beats(e)
        return scene.cut(0, min(scene.length, n))

    def steady(self, rng: Random, n: int, leads: int) -> Scene:
        """Real beats of one kind at even intervals, unless a few tries find none."""
        for _ in range(10):
            source = self._resting if rng.random() < 0.6 else self._holters
            e = hearts.excerpt(rng, source[rng.integers(len(source))], n, leads)
            intervals = np.diff(e.beats)
            if len(intervals) > 8 and (np.abs(np.diff(intervals)) < 0.2 * intervals[1:]).all():
                break
        return of_beats(e)

    def short_resting(self, rng: Random, leads: int) -> Scene:
        record = self._resting[rng.integers(len(self._resting))]
        chosen = rng.permutation(len(record.signal))[: rng.choice([leads, 3, 8])]
        return uniform(record.signal[chosen], Allowed.ORDINARY)

    def recorded(self, rng: Random, wanted: Allowed, n: int, leads: int, *, inside: bool) -> Scene:
        """An excerpt of a record that has the wanted verdict: within it, or around it."""
        scenes = [scene for scene in self._malignant if (scene.allowed[::FS] & ~np.uint8(wanted) == 0).any()]
        if not scenes:
            return self.beating(rng, n, leads)
        scene = scenes[rng.integers(len(scenes))]
        at = FS * int(rng.choice(np.flatnonzero(scene.allowed[::FS] & ~np.uint8(wanted) == 0)))
        start = at if inside else max(at - int(rng.integers(n)), 0)
        start = min(start, scene.length - n)
        part = scene.cut(start, start + n)
        mixing = np.eye(2)[rng.permutation(2)[:leads]] + rng.choice([0, 0, 0.7]) * rng.normal(size=(leads, 2))
        part = replace(part, signal=mixing @ part.signal)
        if inside or rng.random() < 0.3:
            return part
        # What the record's own beats looked like, before an episode that may have lasted for minutes.
        before = np.flatnonzero(scene.allowed[: start + 1 : FS] == Allowed.ORDINARY)
        stop = FS * int(before[-1]) if len(before) else 0
        earlier = scene.cut(max(stop - 20 * FS, 0), stop)
        return joined(replace(earlier, signal=mixing @ earlier.signal), part)

    def one_beat(self, rng: Random, symbols: str, leads: int) -> tuple[Array, int] | None:
        record = self._holters[rng.integers(len(self._holters))]
        apart = np.r_[False, np.diff(record.beats)[1:] > 0.55 * FS, False]
        choices = record.beats[np.isin(record.symbols, list(symbols)) & apart][2:-2]
        if not len(choices):
            return None
        at = int(rng.choice(choices))
        before = int((0.12 if symbols == "V" else 0.22) * FS)
        return record.signal[rng.permutation(2)[:leads], at - before : at + int(0.45 * FS)], before

    def within_beats(self, rng: Random, leads: int, make: Callable[[int, Array], Scene]) -> Scene:
        """An episode, made from its length and the size of the beats around it, which may be absent."""
        around = self.beating(rng, seconds(rng, 15, 60), leads)
        cut = int(rng.uniform(0.3, 0.9) * around.length)
        earlier = around.beats[around.beats < cut - 0.45 * FS]
        cut = int(earlier[-1] + rng.uniform(0.25, 0.45) * FS) if len(earlier) else cut
        episode = make(seconds(rng, 3, rng.choice([50, 50, 120])), size_of(around))
        before = around.cut(0, cut if rng.random() < 0.8 else 0)
        return joined(before, episode, around.cut(cut, around.length if rng.random() < 0.7 else cut))

    def floor(self, rng: Random, n: int, leads: int) -> Array:
        return np.array([disturbances.noise(rng, self.noise, n)[0] for _ in range(leads)])

    def with_noise(self, rng: Random, scene: Scene, chance: float, strength: float) -> Scene:
        if rng.random() > chance:
            return scene
        noisy = disturbances.add_noise(rng, scene.as_example(), self.noise).signal
        return replace(scene, signal=scene.signal + strength * (noisy - scene.signal))

    def quiet(self, rng: Random, n: int, size: Array, *, atria_beat: bool = True) -> Array:
        """What is left when the QRS stops."""
        leads = len(size)
        signal = self.floor(rng, n, leads) * log_uniform(rng, 0.0005, 0.012)
        signal += rng.normal(0, log_uniform(rng, 0.001, 0.015), (leads, n))
        atria = rng.random() if atria_beat else 1
        if atria < 0.45:
            signal += drawn.atrial_waves(rng, n, leads, flutter=False) * log_uniform(rng, 0.05, 0.35)
        elif atria < 0.65:
            signal += drawn.atrial_waves(rng, n, leads, flutter=True) * log_uniform(rng, 0.05, 0.3)
        if rng.random() < 0.5:
            # Without atrial waves, a baseline that begins to swing far is that of a loose electrode.
            signal += drawn.wander(rng, n, leads) * log_uniform(rng, 0.01, 1 if atria < 0.65 else 0.1)
        return np.asarray(signal * size)
