"""The thresholds of Holter episodes. They stand apart so that the command's help needs no NumPy."""

import math
from dataclasses import dataclass, fields
from numbers import Real
from typing import Any, Self

from .._native.species import PAUSE_S, pause_s_of, time_scale_of


@dataclass(frozen=True, kw_only=True)
class Thresholds:
    """What makes an episode or a flag; docs/holter.md defines each."""

    bradycardia_bpm: float = 60.0
    tachycardia_bpm: float = 100.0
    sustained_s: float = 30.0
    pause_s: float = PAUSE_S
    af_s: float = 30.0
    run_beats: int = 3
    pattern_beats: int = 3
    long_pr_ms: float = 205.0
    wide_qrs_ms: float = 120.0
    long_qtc_ms: float = 470.0

    @classmethod
    def for_species(cls, species: str, **given: float | None) -> Self:
        """The defaults at a species' pace, but for those that are given and not None."""
        scale = time_scale_of(species)
        values: dict[str, Any] = {
            "bradycardia_bpm": cls.bradycardia_bpm * scale,
            "tachycardia_bpm": cls.tachycardia_bpm * scale,
            "sustained_s": round(cls.sustained_s / scale, 2),
            "pause_s": pause_s_of(species),
            "af_s": round(cls.af_s / scale, 2),
        }
        values |= {name: value for name, value in given.items() if value is not None}
        return cls(**values)

    def __post_init__(self) -> None:
        for field in fields(self):
            name, value = field.name, getattr(self, field.name)
            if not isinstance(value, Real):
                raise TypeError(f"{name} must be a number, not {type(value).__name__}")
            number = float(value)
            if not 0 <= number < math.inf:
                raise ValueError(f"{name} must be finite and not negative, not {value}")
            if field.type is int and (number < 2 or number % 1):
                raise ValueError(f"{name} must be a whole number from 2, not {value}")
            object.__setattr__(self, name, int(number) if field.type is int else number)
        if not 0 < self.bradycardia_bpm <= self.tachycardia_bpm:
            raise ValueError(
                f"bradycardia_bpm ({self.bradycardia_bpm:g}) must be above 0 "
                f"and at most tachycardia_bpm ({self.tachycardia_bpm:g})"
            )
        if not self.pause_s:
            raise ValueError("pause_s must be above 0")
