"""`wearlab check`: read a study's files, without running it."""

import os
from pathlib import Path
from tempfile import TemporaryDirectory
from textwrap import indent

from wearlab.cli._causes import Copies, causes
from wearlab.cli._inspection import STREAM_KEYS, Inspection, inspect_subject
from wearlab.cli._values import ValueCheck
from wearlab.errors import InputError
from wearlab.plan.config import FILE
from wearlab.plan.datasets import Dataset
from wearlab.plan.plan import Plan
from wearlab.plan.stored import timeline_path
from wearlab.publish.figures import write_picture
from wearlab.publish.timeline import timeline
from wearlab.sheets.load import load_subject
from wearlab.text.clock import UNIX_FROM_S


def main(folder: str) -> int:
    """Returns 1 if anything seems wrong, or would be left out that the user did not ask for."""
    if not Path(folder, FILE).is_file():
        raise InputError(f"there is no {FILE}", "Start a study with `wearlab init DIR`.", folder)
    os.chdir(folder)
    plan = Plan({})
    own = [dataset for dataset in plan.datasets.values() if dataset.origin == "sheets"]
    problems = 0
    for dataset in own:
        studies = [study for study in plan.studies.values() if dataset in study.datasets]
        checks = [(s.code(s.declared.inspect), s.settings) for s in studies if s.declared.inspect]
        copies = Copies()
        for subject in sorted(dataset.rows):
            value_check = ValueCheck()
            with TemporaryDirectory() as scratch:
                items = load_subject(dataset.rows[subject], dataset.reader_folder)
                found = inspect_subject(subject, value_check.checked(items), Path(scratch), checks)
            problems += _report(dataset, subject, found)
            copies.add(subject, value_check, found.trials)
        for problem in copies.problems():
            print(f"PROBLEM: {dataset.name}: {problem}")
            problems += 1
    print(f"{problems} problem(s)." if own else "The config is valid. No study has sample sheets.")
    return int(problems > 0)


def _report(dataset: Dataset, subject: str, found: Inspection) -> int:
    print(f"{dataset.name}, subject {subject}: {len(found.trials)} trial(s)")
    if len(found.streams):
        table = found.streams[[*STREAM_KEYS, "rate_hz", "minutes", "trials_covered"]].round(2)
        print(indent(table.to_string(index=False, na_rep=""), "  "))
    for row in found.streams[found.streams.notes != ""].itertuples():
        print(f"  note: {row.device}, {row.site}, {row.kind}: {row.notes}")
    if not dataset.rows[subject]["subjects"] and any(r["subjects"] for r in dataset.rows.values()):
        print("  note: the subjects sheet has no row for this subject")
    times_s = [row[end] for row in dataset.rows[subject]["trials"] for end in ("start_s", "end_s")]
    if times_s and all(time_s > UNIX_FROM_S and time_s % 60 == 0 for time_s in times_s):
        print("  note: every trial time is a whole minute; a spreadsheet may have cut the seconds")
    for row in found.clocks[found.clocks.status == "estimated"].itertuples():
        print(
            f"  clock: {row.device}, {row.site}: {row.offset_s:+.2f} ± {row.uncertainty_s:.2f} s"
            f" by {row.evidence}, confidence {row.confidence:.2f}"
        )
    for row in found.exclusions[found.exclusions.stage == "sheet"].itertuples():
        what = row.file or ", ".join(filter(None, [row.device, row.site, row.trial])) or "all"
        print(f"  left out: {what}: {row.reason}")
    for problem in (problems := causes(found.exclusions, found.streams)):
        print(f"  PROBLEM: {problem}")
    if len(found.stretches):
        path = timeline_path(dataset.name, subject)
        write_picture(timeline(subject, found.stretches, found.trials), path)
        print(f"  timeline: {path}")
    print()
    return len(problems)
