"""The study folder under review: who is in it, and saving corrections to its sheets.

The sheets are the only record. Whatever is held in memory is dropped when a file behind it changes.
"""

import hashlib
import shutil
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import lru_cache
from pathlib import Path

from wearlab.errors import InputError
from wearlab.files import atomic
from wearlab.plan.datasets import Dataset, plan_dataset
from wearlab.plan.plan import Plan
from wearlab.plan.study import Study
from wearlab.recording.corrections import place_corrections
from wearlab.recording.shard import Shard
from wearlab.review.appending import Cells, Refusal, with_row
from wearlab.review.visit import Visit, VisitKey
from wearlab.sheets.corrections import CORRECTIONS, default_path
from wearlab.sheets.sheet import read_sheet
from wearlab.sheets.study import SHEETS, Rows, read_corrections, read_sheets, saved_path
from wearlab.store.tables import STREAMS

_OPEN_SHARDS = 3  # each keeps up to 32 MB of samples

Stamp = tuple[tuple[str, int, int], ...]  # each file's name, size and time of change


@dataclass(frozen=True)
class _Saved:
    """One saved row, as the sheet's bytes before and after it. No bytes stand for no file."""

    key: VisitKey
    path: Path
    before: bytes
    after: bytes


class Workspace:
    def __init__(self, plan: Plan, is_blind: bool = False) -> None:
        self.plan, self.is_blind = plan, is_blind
        self._saved: list[_Saved] = []
        self._datasets = {name: (_sheet_stamp(own), own) for name, own in plan.datasets.items()}
        self._sessions = lru_cache(None)(_stored_sessions)
        self._shard = lru_cache(2 * _OPEN_SHARDS)(_open_shard)
        self._visit: Callable[[VisitKey, str], Visit] = lru_cache(_OPEN_SHARDS)(self._open_visit)

    def dataset(self, name: str) -> Dataset:
        """As its sheets are now."""
        stamp, dataset = self._datasets[name]
        if stamp != (now := _sheet_stamp(dataset)):
            dataset = plan_dataset(self.plan.config, name)
            self._datasets[name] = now, dataset
        return dataset

    def studies(self, kind: str) -> list[Study]:
        return [study for study in self.plan.studies.values() if study.kind == kind]

    def shards(self, dataset: str) -> dict[VisitKey, str]:
        """Where each session is stored. Whoever has withdrawn since the run is not among them."""
        own, found = self.dataset(dataset), dict[VisitKey, str]()
        for file in sorted(Path(own.folder("")).glob("*/streams.parquet")):
            for subject, session in self._sessions(file, _stamp([file])):
                if subject in own.files:
                    found.setdefault(VisitKey(dataset, subject, session), file.parent.name)
        return found

    def everyone(self) -> list[VisitKey]:
        keys = [key for name in self.plan.datasets for key in self.shards(name)]
        return sorted(keys, key=lambda key: key.code) if self.is_blind else keys

    def find(self, code: str) -> VisitKey:
        for key in self.everyone():
            if key.code == code:
                return key
        raise Refusal("This recording is not in the study", "Go back to the cohort.")

    def visit(self, key: VisitKey) -> Visit:
        return self._visit(key, self.state(key))

    def state(self, key: VisitKey) -> str:
        """Changes with this person's corrections, and with what a run has stored of them."""
        rows = _corrections(self.dataset(key.dataset), key.subject)
        return hashlib.sha256(repr((rows, self.stored_stamp(key))).encode()).hexdigest()

    def stored_stamp(self, key: VisitKey) -> Stamp:
        dataset = self.dataset(key.dataset)
        folder = Path(dataset.folder(self.shards(key.dataset)[key]))
        return _stamp([*sorted(folder.rglob("*.parquet")), *map(Path, dataset.checks)])

    def version(self, key: VisitKey) -> str:
        """Of the two sheets, by which a page shows that it has seen them as they are."""
        paths = self.dataset(key.dataset).correction_sheets.values()
        return hashlib.sha256(repr([_content(Path(path)) for path in paths]).encode()).hexdigest()

    def save(self, key: VisitKey, sheet: str, cells: Cells, version: str) -> None:
        """Append a row, but only if the next run would accept the sheet with it."""
        dataset = self.dataset(key.dataset)
        path = Path(dataset.correction_sheets[sheet]).resolve()
        before = _content(path)
        if version != self.version(key):
            cause = "A sheet has changed meanwhile, so nothing was saved"
            raise Refusal(cause, "The page now shows it as it is: try again.")
        after = with_row(before, sheet, cells)
        _replace(path, before, after, lambda draft: self._check(key, dataset, sheet, draft))
        self._saved.append(_Saved(key, path, before, after))

    def can_undo(self, key: VisitKey) -> bool:
        """Only the latest row can be taken back, and only while its person is on the page."""
        return bool(self._saved) and self._saved[-1].key == key

    def undo(self, key: VisitKey) -> None:
        if not self.can_undo(key):
            raise Refusal("There is nothing to undo here", "Delete older rows in the sheet itself.")
        last = self._saved[-1]
        _replace(last.path, last.after, last.before)
        self._saved.pop()

    def reviewed(self, dataset: str) -> set[VisitKey]:
        """A person's last row counts."""
        if not (path := default_path(dataset, "reviewed")).is_file():
            return set()
        try:
            rows = read_sheet(path, "reviewed", ["subject", "reviewed"], ["session"])
        except InputError as error:
            raise InputError(error.cause, error.fix, path) from None
        last = rows.drop_duplicates(["subject", "session"], keep="last")
        done = last[last.reviewed.str.casefold() == "yes"]
        return {VisitKey(dataset, *names) for names in zip(done.subject, done.session, strict=True)}

    def mark(self, key: VisitKey, is_reviewed: bool) -> None:
        path = default_path(key.dataset, "reviewed").resolve()
        cells = {
            "subject": key.subject,
            "session": key.session,
            "reviewed": "yes" if is_reviewed else "no",
            "on": datetime.now(UTC).isoformat(timespec="seconds"),
        }
        before = _content(path)
        _replace(path, before, with_row(before, "reviewed", cells))

    def _stored(self, key: VisitKey, checks: str = "") -> Shard:
        folder = self.dataset(key.dataset).folder(self.shards(key.dataset)[key])
        return self._shard(folder, checks, self.stored_stamp(key))

    def _open_visit(self, key: VisitKey, _state: str) -> Visit:
        """As in a run, rows are placed on the data as read, and applied after the checks."""
        dataset, as_read = self.dataset(key.dataset), self._stored(key)
        rows = {key.subject: _corrections(dataset, key.subject)}
        placed = place_corrections(as_read, rows, dataset.correction_sheets)
        checks = "".join(path for path in dataset.checks if Path(path).is_file())
        edited = self._stored(key, checks).with_edits(*placed)
        session = edited.sessions.get((key.subject, key.session))
        if session is None or not session.sensors:
            raise Refusal("None of its signals could be used", "`wearlab check` shows why.")
        own = (each for each in self.studies("physiology") if each.dataset.name == key.dataset)
        physiology = next((study.settings for study in own), None)
        return Visit(key, as_read, edited, physiology, self.is_blind)

    def _check(self, key: VisitKey, dataset: Dataset, sheet: str, draft: Path) -> None:
        paths = {name: path for name, path in dataset.correction_sheets.items() if name != sheet}
        paths = {name: path for name, path in paths.items() if Path(path).is_file()}
        paths[sheet] = str(draft)
        try:
            if "recordings" in dataset.settings:
                drafted = replace(dataset, sheets=read_sheets(dataset.settings | paths))
            else:
                drafted = replace(dataset, sheets=read_corrections(paths, dataset.files))
            rows = {key.subject: _corrections(drafted, key.subject)}
            place_corrections(self._stored(key), rows, dataset.correction_sheets)
        except InputError as error:
            cause = "it does not fit the recording." if self.is_blind else error.reason
            raise Refusal(f"Not saved: {cause}") from None
        old, new = _rows_of(dataset, sheet), _rows_of(drafted, sheet)
        if len(new) != len(old) + 1 or not set(old) <= set(new):
            cause = f"Not saved: the row would change how the rest of the {sheet} sheet is read"
            raise Refusal(cause, "Check that each of its columns has a name.")


def _corrections(dataset: Dataset, subject: str) -> Rows:
    return {sheet: dataset.rows.get(subject, {}).get(sheet, []) for sheet in CORRECTIONS}


def _rows_of(dataset: Dataset, sheet: str) -> list[str]:
    return [repr((who, row)) for who in dataset.files for row in _corrections(dataset, who)[sheet]]


def _replace(
    path: Path, before: bytes, after: bytes, check: Callable[[Path], None] | None = None
) -> None:
    def refuse_if_changed() -> None:
        if _content(path) != before:
            cause = "The sheet has changed meanwhile, so it was left as it is"
            raise Refusal(cause, "Make this change in the sheet itself.")

    if not after:
        refuse_if_changed()
        path.unlink()
        return
    with atomic(path) as draft:
        draft.write_bytes(after)
        if check:
            check(draft)
        refuse_if_changed()
        if before:
            shutil.copymode(path, draft)


def _content(path: Path) -> bytes:
    return path.read_bytes() if path.is_file() else b""


def _stamp(paths: list[Path]) -> Stamp:
    states = {str(path): path.stat() for path in paths if path.is_file()}
    return tuple((name, state.st_size, state.st_mtime_ns) for name, state in states.items())


def _sheet_stamp(dataset: Dataset) -> Stamp:
    named = [
        saved_path(Path(dataset.settings[name])) for name in SHEETS if name in dataset.settings
    ]
    return _stamp([*named, *map(Path, dataset.correction_sheets.values())])


def _stored_sessions(streams: Path, _stamp: Stamp) -> list[tuple[str, str]]:
    rows = STREAMS.read(streams)
    return sorted(set(zip(rows.subject, rows.session, strict=True)))


def _open_shard(folder: str, checks: str, _stamp: Stamp) -> Shard:
    return Shard.open(folder, checks)
