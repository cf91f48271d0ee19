"""The flags at their default limits, against the diagnoses of the resting ECGs."""

import qrsfast
from qrsfast.evaluation import Counts

from .databases import DATA, resting_labels

# The diagnoses that each flag is compared with.
DIAGNOSES = {"long_pr": ("av_block_1",), "wide_qrs": ("lbbb", "rbbb"), "long_qtc": ("long_qt",)}


def main() -> None:
    known = resting_labels()
    flags = {name: qrsfast.analyze(DATA / "resting" / name).flags for name in known}
    for flag, diagnoses in DIAGNOSES.items():
        flagged = {name for name in known if flag in flags[name]}
        for diagnosis in diagnoses:
            stated = {name for name, record in known.items() if diagnosis in record.labels}
            counts = Counts(len(flagged & stated), len(stated - flagged), len(flagged - stated))
            print(f"{flag}: {counts.tp} of {len(stated)} {diagnosis}, {counts.fp} others, F1 {counts.f1:.3f}")


if __name__ == "__main__":
    main()
