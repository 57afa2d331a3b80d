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


def test_hr_of_a_plain_table_with_clock_times(capsys):
    table = [str(SAMPLES / "tables/impossible_rates.csv"), "--kind", "hr", "--rate", "1"]
    assert main(["hr", *table, "--start", "2024-03-05 09:30", "--timezone", "Asia/Seoul"]) == 0
    track = pd.read_csv(io.StringIO(capsys.readouterr().out))
    assert (track.bpm[0], track.clock_time[1]) == (70, "2024-03-05T09:30:02.000+09:00")
    assert main(["read", *table[:3], "--columns", "hr"]) == 2
    assert "Give --time-column or --rate." in capsys.readouterr().err


def test_hr_chooses_the_signal(capsys):
    assert main(["hr", E4, "--kind", "rr"]) == 0
    assert "from its rr" in capsys.readouterr().err
    assert main(["hr", E4, "--kind", "ecg"]) == 2
    assert "It holds: " in capsys.readouterr().err
