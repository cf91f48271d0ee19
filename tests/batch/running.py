"""Ways to run a batch, also as the target of a process."""

import csv
import os
import signal
import sys
from concurrent.futures import ThreadPoolExecutor

import qrsfast

CHANGES = {"open", "os.mkdir", "os.remove", "os.rename", "os.rmdir", "fcntl.flock"}


def batch(*arguments, **options):
    with ThreadPoolExecutor(2) as executor:
        return qrsfast.analyze_batch(*arguments, executor=executor, **options)


def statuses(*arguments, **options):
    return [outcome.status for outcome in batch(*arguments, **options)]


def table(out):
    return list(csv.DictReader((out / "summary.csv").read_text(encoding="utf-8").splitlines()))


def batch_at(barrier, sources, out, options):
    barrier.wait()
    assert "failed" not in statuses(sources, out, **options)


def die_at(step, *events):
    """Die, without any cleaning up, just before this process touches a file for the `step`-th time."""
    steps = iter(range(sys.maxsize))

    def count(event, _):
        if event in (events or CHANGES) and next(steps) == step:
            os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))

    sys.addaudithook(count)


def batch_killed_at(step, sources, out, options):
    die_at(step)
    batch(sources, out, **options)
