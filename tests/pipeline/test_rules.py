"""The workflow as a reviewer reads it."""

import re

from checkout import planned, snakemake
from wrist_study import table, write_wrist_study


def test_there_are_few_rules_and_each_is_described(tmp_path):
    listed = snakemake(tmp_path, "--list").stdout.splitlines()
    rules = [line for line in listed if re.fullmatch(r"[a-z_]+( \(.+\))?", line)]
    assert 10 < len(rules) < 30 and all(line.endswith(".)") for line in rules)


def test_a_deleted_table_is_made_again_and_one_can_be_asked_for_by_its_path(tmp_path):
    lab = write_wrist_study(tmp_path, people=["A"])
    snakemake(lab, "results/mine/tables/measures.csv")
    assert list(table(lab, "measures").hr_bpm.round()) == [60, 80]
    assert planned(lab) == {"list_beats": 1, "report": 1}
    (lab / "results/mine/tables/contrasts.tex").unlink()
    assert planned(lab) == {"list_beats": 1, "publish": 1, "report": 1}
    # A limit on the rate of jobs would keep the scheduler busy for the rest of a long run.
    assert "Submitting maximum" not in snakemake(lab, "--verbose").stdout
