"""The expected counts are worked by hand from EC57's rules."""

import numpy as np
import pytest

from qrsfast.holter.run_scoring import Met, score_runs
from qrsfast.io.writing.annotations import Annotations

NOTES = {"<": "(AFIB", ">": "(N"}


def annotations(text):
    """A character a second. A space is nothing, < and > bound AF, and ~ begins unreadable signal."""
    placed = [(100 * second, sign) for second, sign in enumerate(text) if sign != " "]
    signs = [sign for _, sign in placed]
    return Annotations(
        np.array([sample for sample, _ in placed]),
        np.array(["+" if sign in NOTES else sign for sign in signs]),
        [NOTES.get(sign, "") for sign in signs],
        100.0,
        [-1 * (sign == "~") for sign in signs],
    )


@pytest.mark.parametrize(
    ("truth", "test", "expected"),
    [
        ("NVVN", "NVVN", {"V_couplet_Se": (1, 1), "V_couplet_PPV": (1, 1)}),
        ("NVFN", "NVNN", {"V_couplet_Se": (1, 0)}),
        ("NVVNN", "NVVVN", {"V_couplet_Se": (1, 1), "V_short_PPV": (1, 0)}),
        ("NVVVVVN", "NVVSVVN", {"V_short_Se": (1, 0), "V_couplet_PPV": (2, 2)}),
        ("NVVVVVV", "NNVVVVV", {"V_long_Se": (1, 0), "V_short_PPV": (1, 1)}),
        ("N[   ]N", "NVVVVVV", {"V_long_Se": (1, 0), "V_long_PPV": (1, 1)}),
        ("N VVV N", "N[   ]N", {"V_short_Se": (1, 1), "V_long_PPV": (1, 0)}),
        ("NVV VVN", "NVV~VVN", {"V_short_Se": (1, 0), "V_couplet_PPV": (2, 2)}),
        ("N AAA N", "N<NNN>N", {"S_short_Se": (1, 1), "S_long_PPV": (1, 0)}),
    ],
)
def test_runs_are_met_by_the_longest_run_in_their_window(truth, test, expected):
    scores = score_runs(annotations(truth), annotations(test), 100)
    assert {name: (met.runs, met.met) for name, met in scores.items() if met.runs} == expected


def test_a_run_counts_from_the_start_on():
    scores = score_runs(annotations("VVNVVVVN"), annotations("NNNVVVVN"), 100, start_s=5)
    assert (scores["V_couplet_Se"], scores["V_short_Se"]) == (Met(1, 1), Met())
