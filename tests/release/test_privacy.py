"""A report or release shows only those columns of the subjects sheet that config names."""

import json
import zipfile

import pandas as pd
import pytest

from checkout import snakemake
from own_study import write_own_study
from wearlab.cli.main import main

# The first two are twins, so no column is different for everybody.
SHEET = """\
subject,Surname,Phone,Born,Age,Arm,Hand
007,Vandersloot,5550173942,2011-04-09,77,placebo,sinister
NA,Vandersloot,5550173942,2011-04-09,77,placebo,sinister
=é 50%_{x},Okonkwo,5550188321,2009-12-24,77,verum,dexter
"""
PRIVATE = ("Vandersloot", "Okonkwo", "5550173942", "5.55017e", "2011-04-09", "surname", "77 (SD")
STUDIES = """\
datasets: {mine: {recordings: recordings.csv, trials: trials.csv, subjects: subjects.csv}}
methods: [fft_peak]
studies:
  rates: {kind: heart_rate, dataset: mine, publish_columns: [Hand]}
  body: {kind: physiology, dataset: mine, groups: arm, publish_columns: [hand]}
  device: {kind: validation, dataset: mine}
"""


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    folder = write_own_study(tmp_path_factory.mktemp("lab") / "study")
    (folder / "subjects.csv").write_text(SHEET, "utf-8")
    (folder / "config.yaml").write_text(STUDIES)
    with (folder / "recordings.csv").open("a") as sheet:
        sheet.write("007,raw/Zelda Quist's {0} 100% strap.csv,watch,wrist,,,hr,hr,t,s\n")
    snakemake(folder)
    snakemake(folder, "--report", "report.zip")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        assert main(["release", "v1"]) == 0
        assert main(["verify", "results/releases/v1"]) == 0
    return folder


def test_no_other_column_is_published(lab):
    files = [lab / "results/report.html", *lab.glob("results/releases/**/*.*")]
    files += filter(lambda path: path.is_file(), lab.glob(".snakemake/metadata/**/*"))
    contents = {str(file): file.read_bytes() for file in files}
    with zipfile.ZipFile(lab / "report.zip") as archive:
        contents |= {name: archive.read(name) for name in archive.namelist()}
    assert [(n, text) for n in contents for text in PRIVATE if text.encode() in contents[n]] == []


def test_the_named_columns_are_published_and_the_users_own_tables_have_all(lab):
    release = lab / "results/releases/v1"
    assert list(pd.read_csv(release / "body/tables/measures.csv"))[-2:] == ["arm", "hand"]
    assert set(pd.read_csv(release / "rates/tables/scores_by_group.csv").by) == {"hand"}
    assert "Okonkwo" in set(pd.read_csv(lab / "results/body/tables/measures.csv").surname)
    assert "arm" in set(pd.read_csv(lab / "results/rates/tables/scores_by_group.csv").by)


def test_no_checksum_of_a_persons_row_is_published(lab):
    manifest = json.loads((lab / "results/releases/v1/manifest.json").read_text())
    assert (
        manifest["studies"]["body"]["inputs"]["mine"]["subject 007, subjects sheet"] == "withheld"
    )
