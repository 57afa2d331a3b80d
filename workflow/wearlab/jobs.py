"""What every rule's script runs within."""

import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Protocol

from wearlab.errors import InputError


class Job(Protocol):
    """The object that Snakemake gives a script."""

    input: Any
    output: Any
    params: Any
    wildcards: Any
    log: Any
    rule: str


@contextmanager
def logged(job: Job) -> Iterator[None]:
    """Log to the rule's log file. Bad input or a full disk ends the job with one line."""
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
        yield
    except InputError as error:
        log.error("%s", error)
        sys.exit(f"wearlab: {error}")
    except OSError as error:
        log.exception("failed")
        sys.exit(f"wearlab: {job.rule}: {error}. Put that right and run again: the run resumes.")
    except Exception:
        log.exception("failed")
        raise
    log.info("finished")
