import io
import subprocess
import sys

import pandas as pd
import pytest

from checkout import ROOT
from wearlab.cli.main import main

SAMPLES = ROOT / "tests/samples"
E4 = str(SAMPLES / "empatica_e4/1709650800_A00000.zip")


def test_help_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "wearlab", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "init" in done.stdout
    assert "numpy" not in done.stderr


def test_read_shows_the_streams(capsys):
    assert main(["read", E4]) == 0
    assert "1920 rows over 30.0 s, 64.00 Hz; start: 2024-03-05 15:00:00.000 UTC" in (
        capsys.readouterr().out
    )


@pytest.mark.parametrize(
    "file",
    [
        E4,
        "rr_text/one_column_ms.txt",
        "polar_flow_csv/dotted_date_metric.csv",
        "mc10_biostamp/millisecond_variant/elec.csv",
    ],
)
def test_hr_finds_the_75_bpm_of_the_samples(file, capsys, tmp_path):
    assert main(["hr", str(SAMPLES / file), "--plot", str(tmp_path / "hr.png")]) == 0
    track = pd.read_csv(io.StringIO(capsys.readouterr().out))
    assert track.bpm.to_numpy().mean() == pytest.approx(75, abs=1)
    assert (tmp_path / "hr.png").read_bytes().startswith(b"\x89PNG")


def test_bad_input_gets_one_line(capsys, tmp_path):
    (tmp_path / "notes.txt").write_text("Dear diary")
    assert main(["read", str(tmp_path / "notes.txt")]) == 2
    assert capsys.readouterr().err.count("\n") == 1


def test_init_overwrites_nothing(tmp_path):
    (tmp_path / "trials.csv").write_text("mine")
    assert main(["init", str(tmp_path)]) == 2
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
