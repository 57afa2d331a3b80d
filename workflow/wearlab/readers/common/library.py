"""Calling the libraries of the ``formats`` extra."""

import logging
import struct
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

from wearlab.errors import CodeError, InputError, raise_machine_fault

# What their parsers raise on bytes that break the format. SyntaxError is broken XML.
_DAMAGE = (ValueError, EOFError, LookupError, SyntaxError, struct.error, zlib.error)


def library(name: str, files: str) -> Any:
    """A missing library is no fault of the recording, so it stops a run and excludes nobody."""
    try:
        return import_module(name)
    except ImportError:
        fix = "Install the formats extra: pip install 'wearlab[formats]'."
        raise CodeError(f"reading {files} needs {name}", fix) from None


@contextmanager
def parsing(logger: str) -> Iterator[list[logging.LogRecord]]:
    """Collect what a library would print, and blame the file for what its parser raises."""
    records: list[logging.LogRecord] = []

    def collect(record: logging.LogRecord) -> bool:
        records.append(record)
        return False

    logging.getLogger(logger).addFilter(collect)
    try:
        yield records
    except InputError:
        raise
    except _DAMAGE as error:
        raise_machine_fault(error)
        raise InputError("it is damaged or cut short", "Export it again.") from error
    finally:
        logging.getLogger(logger).removeFilter(collect)
