"""What every simulated cohort needs: checked IDs, a generator for each subject, and sheets."""

import csv
import hashlib
import re
from collections.abc import Callable
from pathlib import Path

import numpy as np

from wearlab.errors import InputError

Row = dict[str, object]
Sheets = dict[str, list[Row]]  # rows by the name of their sheet
Writer = Callable[[Path, np.random.Generator], Sheets]  # of one subject's folder
# The cells of the recordings sheet for a table of the heart rate that was simulated.
TRUE_RATE: Row = dict(
    device="truth", site="heart", role="reference", kind="hr", columns="bpm", unit="bpm"
)


def subject_rng(seed: int, subject: str) -> np.random.Generator:
    """A generator that does not depend on who else is in the cohort."""
    digest = hashlib.sha256(subject.encode()).digest()
    return np.random.default_rng([seed, int.from_bytes(digest)])


def check_cohort(subjects: list[str], seed: int) -> None:
    if seed < 0:
        raise InputError(f"The seed is {seed}.", "Use a whole number from 0 up.")
    if len({subject.casefold() for subject in subjects}) < len(subjects):
        raise InputError("A simulated subject is listed twice.", "Give each its own ID.")
    for subject in subjects:
        if not re.fullmatch(r"[\w-]+", subject):
            raise InputError(f"{subject!r} cannot name a folder.", "Use an ID such as S01.")


def write_subjects(write_subject: Writer, folder: Path, subjects: list[str], seed: int) -> None:
    """Fill a folder for each subject from the seed and its ID alone, and gather the sheets."""
    check_cohort(subjects, seed)
    sheets: Sheets = {}
    for subject in subjects:
        (folder / subject).mkdir(parents=True, exist_ok=True)
        for name, rows in write_subject(folder / subject, subject_rng(seed, subject)).items():
            sheets.setdefault(name, []).extend({"subject": subject} | row for row in rows)
    for name, rows in sheets.items():
        columns = tuple(dict.fromkeys(column for row in rows for column in row))
        write_sheet(folder / f"{name}.csv", columns, rows)


def write_sheet(path: Path, columns: tuple[str, ...], rows: list[Row]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, columns, lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


def write_numbers(path: Path, columns: str, values: np.ndarray) -> None:
    np.savetxt(path, values, "%.3f", ",", header=columns.replace("+", ","), comments="")
