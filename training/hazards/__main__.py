"""Prints how many cases of each hazard get the right result, in one lead and in two."""

import argparse

from . import table

# The worst hazard is made this many times of each record.
STANDSTILLS = 3


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m training.hazards", description=__doc__)
    parser.add_argument("hazards", nargs="*", help=f"starts of names, of: {', '.join(table.HAZARDS)}")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--faults", action="store_true", help="list the cases that go wrong")
    options = parser.parse_args()
    chosen = [hazard for hazard in table.HAZARDS if hazard.startswith(tuple(options.hazards) or "")]
    if not chosen:
        parser.error(f"no hazard's name starts with {' or '.join(options.hazards)}")
    for hazard in chosen:
        repeats = STANDSTILLS if hazard == "standstill" else 1
        seeds = range(repeats * options.seed, repeats * (options.seed + 1))
        cases = [(record, seed) for record in table.records(hazard) for seed in seeds]
        for leads in table.lead_counts(hazard):
            faults = {(record, seed): table.fault(hazard, record, leads, seed) for record, seed in cases}
            right = sum(fault is None for fault in faults.values())
            title = f"{hazard}, {'one lead' if leads == 1 else 'two leads'}"
            print(f"{title:44}{right:4} of {len(cases):3} {right / len(cases):7.1%}", flush=True)
            for (record, seed), fault in faults.items():
                if fault and options.faults:
                    print(f"    {record}, seed {seed}: {fault}")


if __name__ == "__main__":
    main()
