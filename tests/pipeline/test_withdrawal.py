"""A subject taken out of the sheets is gone after the next run; other leftovers are only named."""

import shutil

import pandas as pd
import pytest

from checkout import planned, snakemake
from own_study import write_own_study
from wearlab.cli.main import main

GONE = "Wilhelmina"


def holders(folder):
    """The files of results/ and logs/ that name the subject, releases apart."""
    found = []
    for file in [*folder.glob("results/**/*"), *folder.glob("logs/**/*")]:
        if file.is_file() and "releases" not in file.parts:
            is_table = file.suffix == ".parquet"
            content = pd.read_parquet(file).to_csv().encode() if is_table else file.read_bytes()
            if GONE.encode() in content or GONE in file.name:
                found.append(file.relative_to(folder).as_posix())
    return found


def withdraw(folder):
    for sheet in folder.glob("*.csv"):
        rows = sheet.read_text().splitlines(keepends=True)
        sheet.write_text("".join(row for row in rows if not row.startswith(GONE)))


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = write_own_study(tmp_path_factory.mktemp("lab") / "study")
    for sheet in folder.glob("*.csv"):
        sheet.write_text(sheet.read_text().replace("\nNA,", f"\n{GONE},"))
    snakemake(folder)
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        main(["check"])
        main(["release", "v1"])
    (folder / "results/mine/notes.txt").write_text("my own")
    return folder


@pytest.fixture
def lab(finished, tmp_path, monkeypatch):
    folder = shutil.copytree(finished, tmp_path / "study")
    monkeypatch.chdir(folder)
    return folder


def kept(folder):
    files = [*folder.glob("raw/*"), *folder.glob("results/releases/**/*.*")]
    return {file: file.read_bytes() for file in [*files, folder / "results/mine/notes.txt"]}


def test_a_withdrawn_subject_is_gone_after_one_run(lab):
    before, held = kept(lab), holders(lab)
    assert any(name.endswith("signals.parquet") for name in held)
    withdraw(lab)
    assert planned(lab) and holders(lab) == held  # a dry run deletes nothing
    output = snakemake(lab).stdout
    assert holders(lab) == [] and kept(lab) == before
    assert f"results/releases/v1 still holds {GONE}" in output
    assert set(pd.read_csv("results/mine/tables/scores.csv").subjects) == {2}
    assert not planned(lab)


def test_a_study_taken_out_is_named_and_kept_until_it_is_cleaned(lab, capsys):
    config = lab / "config.yaml"
    before, head, studies = kept(lab), *config.read_text().split("\nstudies:")
    config.write_text(f"{head}\nstudies:{studies.replace('  mine:', '  other:')}")
    assert "wearlab clean results/mine" in snakemake(lab, "--dry-run").stdout
    assert (lab / "results/mine/tables/scores.csv").exists()
    main(["clean", "results/mine"])
    assert [file.name for file in (lab / "results/mine").rglob("*")] == ["notes.txt"]
    for path in ("results/releases/v1", "raw", "results"):
        assert main(["clean", path]) == 2
    assert "not wearlab's to delete" in capsys.readouterr().err
    assert kept(lab) == before
