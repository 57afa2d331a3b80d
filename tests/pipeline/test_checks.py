"""A run obeys the checks: what is wrong is left out and listed, or stops the run."""

import shutil

import pandas as pd
import pytest

from checkout import snakemake
from wearlab.sheets.presses import unusual
from wrist_study import append, check, edit, table, write_person, write_wrist_study

STRAY = (10, 40, 130, 250)


def test_what_is_wrong_is_left_out_and_listed_unless_it_is_overruled(tmp_path):
    lab = write_wrist_study(tmp_path, people=["A", "B"])
    write_person(lab / "raw/counts", 2, counts_per_g=64)
    write_person(lab / "raw/stray", 3, STRAY)
    write_person(lab / "raw/spare", 4, (10, 130, 250, 255))
    (lab / "raw/unmounted").symlink_to(lab / "no-drive")
    append(lab / "subjects.csv", "enrolled,left")
    overrule = "overrule: [{check: presses, subject: spare, reason: Pressed <twice> at the end.}]"
    edit(lab / "config.yaml", "subjects.csv}", f"subjects.csv, {overrule}}}")
    snakemake(lab)

    measures = table(lab, "measures").set_index(["subject", "activity"])
    assert set(measures.index.levels[0]) == {"A", "B", "counts", "spare"}
    assert measures.hr_bpm["counts", "stress"] == pytest.approx(82, abs=0.5)
    assert measures.movement_mg["counts"].isna().all() and measures.movement_mg.max() < 50
    reasons = table(lab, "exclusions").groupby("subject").reason.sum()
    assert set(reasons.index) == {"counts", "stray", "unmounted", "enrolled"}
    assert "gravity reads 64" in reasons["counts"] and "usual count is 3" in reasons["stray"]
    page = (lab / "results/report.html").read_text()
    assert "overruled for subject spare" in page and "Pressed &lt;twice&gt; at the end." in page


def test_a_copied_folder_stops_the_run_until_it_is_removed(tmp_path):
    lab = write_wrist_study(tmp_path, people=["A", "B"])
    shutil.copytree(lab / "raw/B", lab / "raw/B - Copy")
    done = snakemake(lab, "--keep-going", check=False)
    assert done.returncode and "several subjects or sessions: B and B - Copy" in done.stdout
    assert not (lab / "results/mine/tables").exists()
    shutil.rmtree(lab / "raw/B - Copy")
    snakemake(lab)
    assert set(table(lab, "measures").subject) == {"A", "B"}


@pytest.mark.parametrize(
    ("trials", "problem"),
    [
        ("{subject},rest,#1,#2,\n{subject},stress,#2,#3,", "usual count is 3"),
        ("{subject},rest,#1,#2,\n{subject},stress,#2,#2 + 120 s,120", "usual count is 3"),
        ("{subject},rest,#1,#2,120\n{subject},stress,#2,#3,120", "would last 30 s"),
        ("{subject},rest,#1,#2,\n{subject},stress,#2,#3,\nstray,rest,#1,#3,", None),
        ("{subject},rest,2024-03-05 15:00:10Z,2034-03-05 15:02:00Z,", "lasts 3,652 days"),
    ],
)
def test_presses_and_dates_are_checked(trials, problem, tmp_path, monkeypatch, capsys):
    lab = write_wrist_study(tmp_path, people=["A", "B"])
    write_person(lab / "raw/stray", 3, STRAY)
    (lab / "trials.csv").write_text(f"subject,activity,start,end,expected_s\n{trials}\n")
    assert (problem or "0 problem(s)") in check(lab, monkeypatch, capsys)


@pytest.mark.parametrize(
    ("counts", "odd"),
    [([5, 5, 4], [2]), ([4, 4, 5, 5], [2, 3]), ([5, 6], [0, 1]), ([6], []), ([5, 5, 5], [])],
)
def test_the_usual_count_is_the_commonest_and_a_tie_goes_to_what_is_needed(counts, odd):
    cohort = pd.DataFrame({"subject": range(len(counts)), "found": counts})
    cohort = cohort.assign(session="1", protocol="p", label="", needed=4, is_doubtful=True)
    assert [subject for subject, _, _ in unusual(cohort)] == odd
