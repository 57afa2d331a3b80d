"""A correction in a sheet, from the run to a release."""

import numpy as np
import pandas as pd
import pytest

from checkout import planned, snakemake
from wearlab.cli.main import main
from wrist_study import START_S, append, edit, table, write_wrist_study


def test_an_edit_changes_its_number_without_reading_again_and_is_pinned(tmp_path, monkeypatch):
    lab = write_wrist_study(tmp_path, people=["A"])
    beats = pd.DataFrame({"t": START_S + np.arange(1.0, 260), "rr": 1000})
    beats.assign(rr=beats.rr + beats.index % 2).to_csv(lab / "raw/A/rr.csv", index=False)
    append(lab / "recordings.csv", "A,raw/A/rr.csv,strap,,rr,rr,ms,t,s")
    snakemake(lab)
    before = table(lab, "beats")

    edit(lab / "config.yaml", "subjects.csv}", "subjects.csv, exclusions: out.csv}")
    (lab / "out.csv").write_text(
        "subject;device;kind;start;end;reason\nA;band;hr;#1;#1 + 30 s;itch"
    )
    (lab / "review/mine").mkdir(parents=True)
    (lab / "review/mine/edits.csv").write_text(f"subject,action,time\nA,remove,{before.time_s[50]}")
    assert planned(lab).keys() == {"edit", "check", "measure", "conclude", "list_beats"} | {
        "publish",
        "report",
    }
    snakemake(lab)
    rows = table(lab, "measures").set_index(["device", "activity"])
    assert rows.hr_coverage["band", "rest"] == pytest.approx(0.75, abs=0.01)
    assert rows.beats_edited["strap", "rest"] == 1
    assert list(table(lab, "beats").time_s) == list(before.time_s.drop(50))
    assert (
        "we excluded 30 s of signal and removed 1 beat" in (lab / "results/report.html").read_text()
    )

    monkeypatch.chdir(lab)
    assert main(["release", "1"]) == 0
    pinned = lab / "results/releases/1/mine/tables"
    assert pd.read_csv(pinned / "edits.csv").time_s.tolist() == [10, before.time_s[50]]
    assert not [*pinned.glob("beats*"), *pinned.glob("skin_responses*")]
