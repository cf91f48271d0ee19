"""Hands jobs to an executor, and gives back what each has made as it ends."""

from collections.abc import Generator
from concurrent.futures import Executor, Future
from queue import Empty, SimpleQueue

from .job import Job, Outcome, Product, run, run_all
from .workers import Workers

__all__: list[str] = []

# Short recordings take less time than handing them over, so thousands go in parcels.
LARGEST_PARCEL = 32
PARCELS_A_PROCESS = 16
PARCELS_AN_EXECUTOR = 512  # it may have hundreds of workers
# On Windows, Ctrl-C does not end a wait.
WAIT_S = 0.2

Made = Product | Outcome


def _parcels(jobs: list[Job], least_count: int) -> list[list[Job]]:
    size = 1 if any(job.reports for job in jobs) else min(max(len(jobs) // least_count, 1), LARGEST_PARCEL)
    return [jobs[first : first + size] for first in range(0, len(jobs), size)]


def _on(executor: Executor, parcels: list[list[Job]]) -> Generator[list[tuple[Job, Made]], None, None]:
    ended: SimpleQueue[Future[list[Made]]] = SimpleQueue()
    waiting: dict[Future[list[Made]], list[Job]] = {}

    def submit(parcel: list[Job]) -> None:
        try:
            future = executor.submit(run_all, parcel)
        except Exception as error:  # each executor has its own way to say that it is broken
            future = Future()
            future.set_exception(error)
        waiting[future] = parcel
        future.add_done_callback(ended.put)

    try:
        for parcel in parcels:
            submit(parcel)
        while waiting:
            try:
                future = ended.get(timeout=WAIT_S)
            except Empty:
                continue
            parcel = waiting.pop(future)
            try:
                made = future.result()
            except Exception as error:  # and its own way to say that a worker died
                if len(parcel) > 1:  # so that only the recording that is the cause fails
                    for job in parcel:
                        submit([job])
                    continue
                made = [parcel[0].failure(error)]
            yield list(zip(parcel, made, strict=True))
    finally:
        for future in waiting:
            future.cancel()


def dispatch(
    jobs: list[Job], executor: Executor | None, processes: int, alone: bool
) -> Generator[list[tuple[Job, Made]], None, None]:
    """`alone` says that the batch has a single recording."""
    if executor:
        yield from _on(executor, _parcels(jobs, PARCELS_AN_EXECUTOR))
    elif alone:  # nothing else is at stake, so spare the start of a process
        yield from ([(job, run(job, spare_core=processes > 1))] for job in jobs)
    else:
        with Workers(processes) as workers:
            yield from _on(workers, _parcels(jobs, PARCELS_A_PROCESS * processes))
