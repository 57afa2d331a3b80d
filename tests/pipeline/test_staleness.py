"""Whatever a result was made from, a change to it reruns the result."""

import os
import shutil

import pytest

from checkout import planned, snakemake
from wearlab.plan.code import code_hash
from wearlab.sheets.companions import companions
from wrist_study import edit, table, write_wrist_study


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = write_wrist_study(tmp_path_factory.mktemp("lab"), people=["A", "B"])
    snakemake(folder)
    return folder


def test_an_edit_is_followed_without_snakemakes_notes(finished, tmp_path):
    lab = shutil.copytree(finished, tmp_path / "lab")
    shutil.rmtree(lab / ".snakemake")
    edit(lab / "trials.csv", "stress", "arithmetic")
    snakemake(lab)
    assert set(table(lab, "measures").activity) == {"rest", "arithmetic"}
    assert planned(lab) == {}


def test_results_from_another_folder_are_not_trusted(finished, tmp_path):
    lab = shutil.copytree(finished, tmp_path / "lab", ignore=lambda *_: [".snakemake", "results"])
    planned(lab)
    shutil.copytree(finished / "results", lab / "results", dirs_exist_ok=True)
    assert {"ingest", "report"} <= set(planned(lab))


def test_an_upgrade_of_a_package_reruns_everything(finished, tmp_path, monkeypatch):
    assert planned(finished) == {}
    lab = shutil.copytree(finished, tmp_path / "lab")
    (newer := tmp_path / "site/seaborn-99.0.dist-info").mkdir(parents=True)
    (newer / "METADATA").write_text("Metadata-Version: 2.1\nName: seaborn\nVersion: 99.0\n")
    monkeypatch.setenv("PYTHONPATH", str(newer.parent))
    assert {"ingest", "report"} <= set(planned(lab))


def test_files_behind_linked_folders_count_and_a_loop_ends(tmp_path):
    (tmp_path / "drive").mkdir()
    (tmp_path / "drive/BVP.csv").write_text("1")
    (folder := tmp_path / "S01").mkdir()
    (folder / "E4").symlink_to(tmp_path / "drive")
    (tmp_path / "drive/back").symlink_to(folder)
    assert companions(str(folder)) == [folder / "E4/BVP.csv"]


def test_files_that_a_header_or_a_map_names_count(tmp_path):
    texts = {
        "whole.hea": "whole/2 1 100 20\npart 10\n~ 10\n",
        "part.hea": "# comment.dat\npart 1 100 10\nsamples.dat 16\n",
        "floor.yaml": "resolution: 0.05\r\nimage: 'pictures/level 2.pgm'  # scanned\r\n",
    }
    (tmp_path / "pictures").mkdir()
    for name in (*texts, "samples.dat", "comment.dat", "pictures/level 2.pgm"):
        (tmp_path / name).write_text(texts.get(name, ""))
    for given in ("whole.hea", "whole"):
        names = {file.name for file in companions(str(tmp_path / given))}
        assert names == {"whole.hea", "part.hea", "samples.dat"}
    assert tmp_path / "pictures/level 2.pgm" in companions(str(tmp_path / "floor.yaml"))


@pytest.mark.parametrize(
    ("source", "helper"),
    [
        ("try: import helper\nexcept ImportError: pass", "helper.py"),
        ("x = 1; from helper import gain", "helper.py"),
        ("from \\\n    . import helper", "helper.py"),
        ("import importlib\nimportlib.import_module('helper')", "helper.py"),
        ("from pathlib import Path\nPath(__file__).with_name('weights.txt')", "weights.txt"),
    ],
)
def test_what_a_users_file_loads_counts_however_it_is_written(source, helper, tmp_path):
    (tmp_path / "mine.py").write_text(source)
    (tmp_path / helper).write_text("gain = 1")
    before = code_hash("estimate.py", tmp_path / "mine.py")
    (tmp_path / helper).write_text("gain = 2")
    os.utime(tmp_path / helper, (1, 1))
    assert code_hash("estimate.py", tmp_path / "mine.py") != before
