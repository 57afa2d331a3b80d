"""Rows of the trials sheet that have one time, or that amend a row for everybody."""

import pytest

from wearlab.errors import InputError
from wearlab.sheets.study import read_sheets

PROTOCOL = (
    "subject,trial,activity,start,end,expected_s,stress / {subject},,rest,#1,#2,300,"
    " / {subject},,task,#2,#3,300, / {subject},,rest,#3,#4,300, / "
)


def trials(folder, text):
    (folder / "recordings.csv").write_text("subject,file\nA,a.csv\nB,b.csv\n")
    (folder / "trials.csv").write_text(text.replace(" / ", "\n"))
    rows = read_sheets({name: folder / f"{name}.csv" for name in ("recordings", "trials")}).rows
    return {subject: own["trials"] for subject, own in rows.items()}


@pytest.mark.parametrize("column", ["time", "start", "end"])
def test_a_prompt_gets_the_window_before_it(tmp_path, column):
    text = f"subject,{column},window_s,Mood / A,1000,,3 / A,2000,60,low"
    found = [tuple(row.values())[2:] for row in trials(tmp_path, text)["A"]]
    assert found == [("prompt", 700, 1000, {"mood": "3"}), ("prompt", 1940, 2000, {"mood": "low"})]


@pytest.mark.parametrize("row", ["A,3,,,,900,", "A,,rest,#3,#4,900,"])
def test_one_long_rest_is_accepted_in_one_row(tmp_path, row):
    found = trials(tmp_path, PROTOCOL + row)
    assert [trial["expected_s"] for trial in found["A"]] == [300, 300, 900]
    assert [trial["expected_s"] for trial in found["B"]] == [300, 300, 300]


def test_a_rating_is_added_to_a_shared_trial(tmp_path):
    found = trials(tmp_path, PROTOCOL + "A,,Task,,,,7")["A"]
    assert [trial.get("attributes") for trial in found] == [None, {"stress": "7"}, None]


@pytest.mark.parametrize("row", ["A,,task,#2,#3,300,", "A,,task,#5,#6,900,"])
def test_other_rows_of_ones_own_replace_the_shared_ones(tmp_path, row):
    assert [trial["activity"] for trial in trials(tmp_path, PROTOCOL + row)["A"]] == ["task"]


@pytest.mark.parametrize(
    ("text", "told"),
    [
        (PROTOCOL + "A,,rest,,,900,", "'rest', which fits 2"),
        ("subject,activity,start,end / A,walk,0,60 / B,walk,0,", "line 3: its start or its end"),
        ("subject,activity,start,end / A,walk,,", "line 2: it has no start and end"),
    ],
)
def test_a_slip_is_refused(tmp_path, text, told):
    with pytest.raises(InputError, match=told):
        trials(tmp_path, text)


def test_a_diary_adds_to_the_protocol(tmp_path):
    text = "subject,activity,start,end,time / {subject},walk,0,60, / A,,,,900"
    assert [trial["trial"] for trial in trials(tmp_path, text)["A"]] == ["01", "prompt 01"]
