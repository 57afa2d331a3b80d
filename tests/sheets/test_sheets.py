import gzip

import numpy as np
import pytest

from companion_study import shard_of
from wearlab import InputError
from wearlab.cohort import Exclusion, Origin, Signal, Trial
from wearlab.recording.corrections import place_corrections
from wearlab.sheets.corrections import CORRECTIONS
from wearlab.sheets.estimates import read_estimates
from wearlab.sheets.load import load_subject
from wearlab.sheets.study import read_sheets

RECORDINGS = "subject,file,role,offset_s\n007,é.csv,reference,1.5\nNA,b.csv,,auto\n"
TRIALS = "subject,activity,start,end\n007,walk,2024-03-25 09:00:00,2024-03-25 09:01:30\n"


def sheets(folder, recordings=RECORDINGS, trials=TRIALS, encoding="utf-8"):
    (folder / "r").write_bytes(recordings.encode(encoding))
    (folder / "t").write_bytes(trials.encode(encoding))
    return read_sheets(
        {"recordings": folder / "r", "trials": folder / "t", "timezone": "America/Chicago"}
    ).rows


def test_a_clean_sheet(tmp_path):
    rows = sheets(tmp_path)
    assert list(rows) == ["007", "NA"]
    assert rows["007"]["recordings"][0]["offset_s"] == 1.5
    assert rows["NA"]["recordings"][0]["estimate"]
    assert rows["007"]["trials"][0]["start_s"] == 1_711_375_200  # 14:00 UTC, in summer time


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.replace(",", ";").replace("1.5", "1,5"),
        lambda text: text.replace(",", "\t").replace("\n", "\r\n"),
        lambda text: "Subject list, March\n\n" + text.replace("\n", "\n,,,\n"),
        lambda text: text.replace("subject", " Subject").replace("reference", "REFERENCE"),
        lambda text: text.replace("2024-03-25", "25.03.2024"),
        lambda text: text.replace("2024-03-25", "3/25/24"),
        lambda text: text.replace("2024-03-25", "25 Mar 2024"),
    ],
)
def test_sheets_as_people_save_them(saved, encoding, tmp_path):
    assert sheets(tmp_path, saved(RECORDINGS), saved(TRIALS), encoding) == sheets(tmp_path)


@pytest.mark.parametrize(
    ("old", "new", "told"),
    [
        ("2024-03-25", "03/05/2024", "day first or month first"),
        ("2024-03-25 09:00:00", "09:00:00", "not a date with a time"),
        ("09:01:30", "08:00:00", "does not end after"),
        ("007,walk", "7,walk", "subject '7' is not in the recordings"),
        ("offset_s", "ofset_s", "Did you mean 'offset_s'"),
        ("reference", "refrence", "Did you mean 'reference'"),
        ("1.5", "soon", "line 2: 'offset_s' is not a number"),
        ("2024-03-25 09:00:00,2024-03-25 09:01:30", "45376.375,45376.376", "day numbers"),
        ("NA,b.csv", "NA,", "line 3: 'file' is empty"),
    ],
)
def test_a_fault_names_its_sheet_and_cause(old, new, told, tmp_path):
    with pytest.raises(InputError, match=told) as caught:
        sheets(tmp_path, RECORDINGS.replace(old, new), TRIALS.replace(old, new))
    assert caught.value.file.parent == tmp_path


def stated(folder, content, **row):
    (folder / "f").write_text(content)
    row = {"subject": "a", "file": "f", "timezone": "+01:00"} | row
    (folder / "r").write_text(f"{','.join(row)}\n{','.join(row.values())}\n")
    items = load_subject(read_sheets({"recordings": folder / "r"}).rows["a"])
    return [item for item in items if not isinstance(item, Origin)]


def test_a_table_with_stated_columns_and_units(tmp_path):
    content = "Patch 3\nTime;X;Y;Z\n2024-03-05 16:00:00,0;0,5;0;1\n2024-03-05 16:00:00,5;;0;1\n"
    signal, trial = stated(
        tmp_path, content, kind="acc", columns="x+y+z", unit="g", time_column="time"
    )
    assert isinstance(signal, Signal) and isinstance(trial, Trial)
    assert signal.stream.start.isoformat() == "2024-03-05T15:00:00+00:00"
    assert signal.stream.values[:, 0] == pytest.approx([4.903325, np.nan], nan_ok=True)
    assert trial.end_s - trial.start_s == pytest.approx(1)


def test_a_table_without_header_or_times(tmp_path):
    signal, _ = stated(tmp_path, "1,10\n2,20\n3,30\n", kind="ppg", columns="2", rate_hz="50")
    assert list(signal.stream.values[:, 0]) == [10, 20, 30]
    assert signal.stream.rate == 50


@pytest.mark.parametrize(
    ("content", "told"),
    [("", "empty"), ("a,b\n1,2\n", "no header row"), ("t,v\n1,2\n", "time_unit")],
)
def test_a_bad_table_is_an_exclusion(content, told, tmp_path):
    (item,) = stated(tmp_path, content, kind="ppg", columns="v", time_column="t")
    assert isinstance(item, Exclusion) and told in item.reason


@pytest.mark.parametrize(("source", "bpm"), [("h10", [70, 71]), ("Vantage", [90, 91])])
def test_one_source_of_a_long_table(source, bpm, tmp_path):
    content = "t,device,hr\n0,H10,70\n0,Vantage V3,90\n1,H10,71\n1,Vantage V3,91\n"
    row = {"kind": "hr", "columns": "hr", "time_column": "t", "time_unit": "s"}
    signal, _ = stated(tmp_path, content, **row, source=source)
    assert list(signal.stream.values[:, 0]) == bpm
    assert "no row names" in stated(tmp_path, content, **row, source="H9")[0].reason


def test_a_gzipped_table(tmp_path):
    stated(tmp_path, "", kind="ppg", columns="Value.G", rate_hz="50")
    (tmp_path / "f").write_bytes(gzip.compress(b"value.g\n1\n2\n3\n"))
    _, signal, _ = load_subject(read_sheets({"recordings": tmp_path / "r"}).rows["a"])
    assert list(signal.stream.values[:, 0]) == [1, 2, 3]


def test_intervals_in_the_wrong_unit(tmp_path):
    (item,) = stated(tmp_path, "rr\n800\n810\n", kind="rr", columns="rr", unit="s")
    assert "cannot be in s" in item.reason


def test_an_offset_that_a_spreadsheet_took_for_a_time(tmp_path):
    with pytest.raises(InputError, match=r"line 2: .*write UTC\+09:00"):
        stated(tmp_path, "", timezone="09:00:00 AM")


def with_rows(folder, trials="a,walk,0,1", exclusion="a,,,,why", file="f"):
    (folder / "f").write_text("1\n2\n3\n")
    sheets = {
        "recordings": "subject,file,device,site,kind,columns,rate_hz\n"
        f"a,f,patch,arm,ppg,1,2\na,{file},band,wrist,ppg,1,2",
        "trials": f"subject,activity,start,end\n{trials}",
        "exclusions": f"subject,device,site,trial,reason\n{exclusion}",
    }
    for name, text in sheets.items():
        (folder / name).write_text(f"{text}\n")
    rows = read_sheets({name: folder / name for name in sheets}).rows
    shard = shard_of(lambda subject: load_subject(rows[subject]), ["a"], folder, derived="")
    paths = dict.fromkeys(CORRECTIONS, "exclusions.csv")
    return shard.with_edits(*place_corrections(shard, rows, paths))


@pytest.mark.parametrize(
    ("cells", "told"),
    [(",wirst,", "Did you mean 'wrist'"), ("patch,wrist,", "no site 'wrist'"), (",,2", "no trial")],
)
def test_an_exclusion_that_names_nothing_is_refused(cells, told, tmp_path):
    with pytest.raises(InputError, match=told):
        with_rows(tmp_path, exclusion=f"a,{cells},why")


@pytest.mark.parametrize("file", ["f", "lost"])
@pytest.mark.parametrize("cells", ["Band,wrist,Walk", ",,1"])
def test_an_exclusion_may_name_a_trial_or_a_broken_file(cells, file, tmp_path):
    assert (
        with_rows(tmp_path, exclusion=f"a,{cells},why", file=file).listed.reason.iloc[-1] == "why"
    )


def test_a_session_that_the_trials_sheet_misses_is_listed(tmp_path):
    shard = with_rows(tmp_path, trials="Pa,walk,0,1")
    assert shard.trials.empty
    assert "the trials sheet has no row for it" in shard.listed.reason[0]


def test_a_table_without_a_clock_keeps_its_own_times(tmp_path):
    row = {"kind": "hr", "columns": "hr", "time_column": "t", "time_unit": "s"}
    signal, trial = stated(tmp_path, "t,hr\n100,70\n101,71\n", **row)
    assert list(signal.stream.time) == [100, 101]
    assert (trial.start_s, trial.end_s) == (100, 102)
    signal, trial = stated(tmp_path, "800\n900\n", kind="rr", columns="1", unit="ms")
    assert (trial.start_s, *signal.stream.time) == pytest.approx([0, 0.8, 1.7])


def test_estimates_with_thousands_points_beside_decimal_commas(tmp_path):
    (path := tmp_path / "rates.csv").write_text("start_s;bpm\n1.000;70,25\n1.002;71,5\n")
    assert read_estimates(path)[["start_s", "bpm"]].values.tolist() == [[1000, 70.25], [1002, 71.5]]
