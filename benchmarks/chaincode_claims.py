"""Prints how the chain-code score compares with cross-correlation. Usage: chaincode_claims.py DATA_FOLDER"""

import sys
import timeit
from pathlib import Path

import numpy as np
import wfdb
from scipy.stats import mannwhitneyu

from qrsfast import chaincode
from qrsfast.chaincode import _codes, _monitor, _portrait

RECORDS = ("102", "106", "119", "200", "208", "210", "228", "233")
FS = 360


def load(folder, name):
    """The first lead, its usual beats and PVCs, and which are the PVCs."""
    path = str(Path(folder, "mitdb", name))
    notes = wfdb.rdann(path, "atr")
    symbols = np.array(notes.symbol)
    kept = np.isin(symbols, ["/" if name == "102" else "N", "V"])
    return wfdb.rdrecord(path).p_signal[:, 0], notes.sample[kept], symbols[kept] == "V"


def auc(scores, ventricular):
    usual, pvcs = scores[~ventricular], scores[ventricular]
    return mannwhitneyu(usual, pvcs).statistic / (len(usual) * len(pvcs))


def standardised(rows):
    centred = rows - rows.mean(axis=1, keepdims=True)
    return centred / np.linalg.norm(centred, axis=1, keepdims=True)


def both_aucs(signal, peaks, ventricular, disturbed, marks):
    """Both use the template that the monitor would make from the first 16 undisturbed beats."""
    shape = _monitor.dominant_shape(peaks[:16], _portrait.windows(signal, FS, peaks[:16]))[None]
    template, rows = _codes.encode_rows(shape), _portrait.windows(disturbed, FS, marks)
    chain = chaincode.correlate(template, _codes.encode_rows(rows, template.threshold))
    return auc(chain, ventricular), auc(standardised(rows) @ standardised(shape)[0], ventricular)


def print_speed(signal, peaks):
    rows = _portrait.windows(signal, FS, peaks)
    codes, units = _codes.encode_rows(rows), standardised(rows)
    template = codes[0]
    tasks = {
        "match": (lambda: chaincode.correlate(template, codes), lambda: units @ units[0]),
        "prepare": (lambda: _codes.encode_rows(rows, codes.threshold), lambda: standardised(rows)),
    }
    for task, pair in tasks.items():
        chain, cross = (min(timeit.repeat(call, number=1, repeat=200)) / len(peaks) * 1e9 for call in pair)
        print(f"{task}: {cross / chain:.1f} times as fast as cross-correlation, at {chain:.0f} ns a beat")


def main(folder):
    records = [load(folder, name) for name in RECORDS]
    wander = wfdb.rdrecord(str(Path(folder, "nstdb", "bw"))).p_signal[:, 0]
    rng = np.random.default_rng(0)
    print("| Condition | Chain code, mean AUC | lowest | Cross-correlation, mean AUC | lowest |")
    print("|---" * 5 + "|")
    for condition, shift_ms, wander_mv in [
        ("As recorded", 0, 0),
        *[(f"Marks moved by up to {ms} ms", ms, 0) for ms in (8, 17, 33)],
        *[(f"Wander of {mv} mV RMS added", 0, mv) for mv in (1, 3)],
    ]:
        shift, results = round(shift_ms * FS / 1000), []
        for signal, peaks, ventricular in records:
            marks = np.clip(peaks + rng.integers(-shift, shift + 1, len(peaks)), 0, len(signal) - 1)
            results.append(
                both_aucs(signal, peaks, ventricular, signal + wander_mv * wander / wander.std(), marks)
            )
        cells = [f"{np.mean(column):.3f} | {min(column):.3f}" for column in zip(*results, strict=True)]
        print(f"| {condition} | {' | '.join(cells)} |")
    print_speed(*records[-1][:2])


if __name__ == "__main__":
    main(sys.argv[1]) if len(sys.argv) == 2 else sys.exit(__doc__)
