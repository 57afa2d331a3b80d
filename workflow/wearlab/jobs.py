"""What every rule's script runs within."""

import logging
import resource
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, Protocol, TypeVar

from tqdm import tqdm

from wearlab import ledger
from wearlab.errors import InputError

T = TypeVar("T")


class Job(Protocol):
    """The object that Snakemake gives a script."""

    input: Any
    output: Any
    params: Any
    wildcards: Any
    log: Any
    rule: str


@contextmanager
def logged(job: Job, reads: Iterable[ledger.Person] | None = None) -> Iterator[None]:
    """Log to the rule's log file, and enter the job's files in the ledger.

    They are made from the people behind its inputs, unless ``reads`` names others. Bad input, or a
    lack of disk or memory, ends the job with one line.
    """
    logging.basicConfig(
        filename=job.log[0],
        filemode="w",
        encoding="utf-8",
        format="%(asctime)s %(levelname)s %(message)s",
    )
    logging.captureWarnings(True)
    logging.raiseExceptions = False
    log = logging.getLogger("wearlab")
    log.setLevel(logging.INFO)
    log.info("started %s %s", job.rule, dict(job.wildcards.items()))
    try:
        people = ledger.people_behind(job.input) if reads is None else reads
        ledger.record([*job.output, *job.log], people)
        yield
    except InputError as error:
        log.error("%s", error, exc_info=error.__cause__)
        sys.exit(f"wearlab: {error}")
    except OSError as error:
        log.exception("failed")
        sys.exit(f"wearlab: {job.rule}: {error}. Put that right and run again: the run resumes.")
    except MemoryError:
        log.exception("failed")
        sys.exit(f"wearlab: {job.rule}: out of memory. Run again with more, or with fewer cores.")
    except Exception:
        log.exception("failed")
        raise
    usage = resource.getrusage(resource.RUSAGE_SELF)
    cpu_s = usage.ru_utime + usage.ru_stime
    log.info("finished: %.1f s of CPU, %.0f MB at most", cpu_s, _peak_mb(usage))


def _peak_mb(usage: resource.struct_rusage) -> float:
    """Linux's ``ru_maxrss`` is never less than what Snakemake held when it started the job."""
    with suppress(OSError, IndexError):
        return int(Path("/proc/self/status").read_bytes().split(b"VmHWM:")[1].split()[0]) / 1e3
    return usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def progress(items: Sequence[T], what: str) -> Iterable[T]:
    """Shows a bar once the work has lasted long enough to wonder about."""
    return tqdm(items, what, delay=20, mininterval=5)
