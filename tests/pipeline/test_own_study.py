import pandas as pd
import pytest

from checkout import planned, snakemake
from own_study import write_own_study
from wearlab.cli.main import main


def table(folder, name):
    return pd.read_csv(folder / f"results/mine/tables/{name}.csv", dtype=str, na_filter=False)


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = write_own_study(tmp_path_factory.mktemp("my 'study'"))
    before = {path: path.read_bytes() for path in (folder / "raw").iterdir()}
    snakemake(folder)
    assert before == {path: path.read_bytes() for path in (folder / "raw").iterdir()}
    return folder


def test_known_rates_are_found_and_ids_stay_text(study):
    scores = table(study, "scores_by_subject")
    assert set(scores.subject) == {"007", "NA", "'=é 50%_{x}"}
    assert set(scores.site) == {"'=arm_1"}
    assert (scores.mae_bpm.astype(float) < 1).all()
    assert list(table(study, "scores_by_group").group) == ["A", "B"]


def test_a_broken_file_and_the_users_own_exclusion_are_listed(study):
    exclusions = table(study, "exclusions")
    assert list(exclusions.subject) == ["007", "NA"]
    assert exclusions.file[0] == "raw/Zelda Quist.fit"
    assert exclusions.reason[1] == "'=sneezed"
    attrition = table(study, "attrition")
    assert list(attrition.trials) == ["", "6", "5", "5", "5"]
    assert list(attrition.windows) == ["", "72", "60", "60", "60"]


def test_a_changed_file_is_noticed(study):
    assert planned(study) == {}
    next((study / "raw").glob("*patch.csv")).touch()
    assert planned(study)["ingest"] == 1


def test_check_reports_without_running(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(write_own_study(tmp_path))
    sheet = tmp_path / "recordings.csv"
    sheet.write_text(sheet.read_text("utf-8").replace(",3600,", ",,", 1), "utf-8")
    assert main(["check"]) == 1
    output = capsys.readouterr().out
    assert "PROBLEM: raw/Zelda Quist.fit" in output
    assert "its ppg overlaps no trial" in output
    assert "2 problem(s)" in output
    assert len(list((tmp_path / "results/check/mine").glob("*.png"))) == 3


def test_a_study_with_nothing_left_fails_and_says_why(tmp_path):
    main(["init", str(tmp_path)])
    (tmp_path / "recordings.csv").write_text("subject,file\nS01,raw/lost.csv\n")
    done = snakemake(tmp_path, "--config", "methods=[]", check=False)
    assert done.returncode != 0
    assert "nothing is left to score: raw/lost.csv: there is no such file" in done.stdout
    assert "Traceback" not in done.stdout
