"""`wearlab compare` against the pipeline's own tables."""

import re
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from checkout import planned, snakemake
from wearlab.cli.main import main
from wearlab.designs.agreement.estimates import job

BPM = {"01": 62, "02": 71, "03": 85, "04": 90, "05": 104, "06": 123}
LEARNS = """
import numpy as np
from sklearn.ensemble import RandomForestRegressor

SHIFT_BPM = 0

def fit(examples):
    bpm = np.concatenate([example.reference_bpm for example in examples])
    return RandomForestRegressor(2).fit(0 * bpm[:, None], bpm)

def estimate(signals, model):
    return model.predict([[0]])[0] + SHIFT_BPM, 1
"""
SHIPPED = """
INFO = {"trained_on": ["mine"]}

def fit(examples):
    return {"bpm": max(example.reference_bpm[0] for example in examples)}

def estimate(signals, model):
    return model["bpm"], 1
"""
CONFIG = """
estimator_folder: estimators
methods: [forest, shipped, matlab, spectral_hmm]
variants: {matlab: {table: matlab.csv}}
datasets: {mine: {recordings: recordings.csv}}
shard_size: 3
studies:
  mine:
    kind: heart_rate
    dataset: mine
    comparisons: [[forest, spectral_hmm], [shipped, spectral_hmm], [matlab, spectral_hmm]]
  other: {kind: heart_rate, dataset: mine, step_s: 1}
"""
METHODS = ["forest", "shipped", "matlab"]
CONCLUDED = "results/mine/data/concluded.json"
SCORES = [f"results/mine/tables/{name}.csv" for name in ("scores", "paired_differences")]


@pytest.fixture(scope="module")
def ran(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    sheet, table = (
        ["subject,file,device,role,kind,columns,time_column,time_unit"],
        ["Subject,Window,HR"],
    )
    time_s = np.arange(0, 30, 0.04)
    for subject, bpm in BPM.items():
        signals = {
            "t": 1.7e9 + time_s,
            "ppg": np.sin(2 * np.pi * (bpm + 1) / 60 * time_s),
            "hr": bpm,
        }
        pd.DataFrame(signals).to_csv(folder / f"{subject}.csv", index=False)
        sheet += [
            f"{subject},{subject}.csv,{own},t,s"
            for own in ("band,,ppg,ppg", "strap,reference,hr,hr")
        ]
        table += [f"{int(subject)},{k},{(bpm + int(subject)) * (k != 2)}" for k in range(1, 13)]
    (folder / "estimators").mkdir()
    for name, text in {
        "recordings.csv": "\n".join(sheet),
        "matlab.csv": "\n".join(table),
        "config.yaml": CONFIG,
        "estimators/forest.py": LEARNS,
        "estimators/shipped.py": SHIPPED,
    }.items():
        (folder / name).write_text(text)
    snakemake(folder, *SCORES)
    return folder


@pytest.fixture
def study(ran, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(ran, tmp_path / "copy"))
    monkeypatch.setattr("sys.dont_write_bytecode", False)
    return Path.cwd()


@pytest.fixture
def computed(monkeypatch):
    """The methods that were run and not read."""
    names, estimate = set(), job.estimate
    monkeypatch.setattr(job, "estimate", lambda m, *rest: names.add(m.name) or estimate(m, *rest))
    return names


def printed(capsys, *words):
    assert main(["compare", *words]) == 0, capsys.readouterr().err
    rows = [
        line.split(maxsplit=1) for line in capsys.readouterr().out.splitlines() if "%  " in line
    ]
    return {name: [float(n) for n in re.findall(r"[-+]?[\d.]+", rest)] for name, rest in rows}


def state(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*")}


@pytest.mark.parametrize("stored", [True, False])
def test_its_numbers_are_the_pipelines(study, capsys, computed, stored):
    if not stored:
        shutil.rmtree("results/mine/data/estimates")
    before, rows = state(study), printed(capsys, *METHODS)
    assert state(study) == before
    assert computed == (set() if stored else {"forest", "shipped", "spectral_hmm"})
    scores, pairs = (pd.read_csv(path) for path in SCORES)
    pairs = pairs[pairs.other == "spectral_hmm"].set_index("method")
    assert list(rows) == list(scores.method)
    for row in scores.itertuples():
        assert rows[row.method][:3] == [6, 6, row.windows]
        assert rows[row.method][3] == pytest.approx(100 * row.coverage, abs=0.06)
        errors = [row.mae_bpm, row.mae_low, row.mae_high]
        if row.method in METHODS:
            errors += list(
                pairs.loc[row.method, ["difference_bpm", "difference_low", "difference_high"]]
            )
        assert rows[row.method][4:10] == pytest.approx(errors, abs=1e-3)
    assert rows["matlab"][3:5] == [91.7, 3.5]


def test_an_edit_runs_that_method_alone(study, capsys, computed):
    before = printed(capsys, *METHODS)
    Path("estimators/forest.py").write_text(LEARNS.replace("BPM = 0", "BPM = 60"))
    after = printed(capsys, "estimators/forest.py", "shipped", "matlab")
    assert computed == {"forest"} and after["forest"][4] > before["forest"][4] + 20


def test_files_need_no_config(study, capsys):
    Path("wfpv.py").write_text("def estimate(signals):\n    return 62, 1\n")
    shutil.copy("matlab.csv", "2nd try.csv")
    rows = printed(capsys, "wfpv.py", "2nd try.csv")
    assert rows["wfpv_file"][4] == pytest.approx(np.mean(list(BPM.values())) - 62, abs=1e-3)
    assert rows["file_2nd_try"][4] == 3.5


def test_an_edit_to_a_table_reruns_it_alone(study):
    Path("matlab.csv").write_text(Path("matlab.csv").read_text().replace("63", "64"))
    assert planned(study, "--", CONCLUDED) == {"estimate": 2, "conclude": 1}  # for two shards


@pytest.mark.parametrize(
    ("words", "told"),
    [
        ("forrest", "unknown method 'forrest'. Did you mean 'forest'?"),
        ("lost.py", "lost.py: there is no such file"),
        ("forest --study mien", "Did you mean 'mine'?"),
        ("forest --study other", "other has not been run"),
        ("forest --config only=other", "no heart-rate study has been run here"),
        ("forest --config shard_size=2", "mine is out of date"),
        ("recordings.csv", "recordings.csv: no header row names the column bpm"),
    ],
)
def test_a_slip_gets_one_line(study, capsys, words, told):
    assert main(["compare", *words.split()]) == 2
    assert told in (error := capsys.readouterr().err) and error.count("\n") == 1


@pytest.mark.parametrize("file", ["01.csv", "config.yaml"])
def test_a_stale_study_is_refused(study, capsys, file):
    Path(file).write_text(Path(file).read_text().replace("    comp", "    window_s: 10\n    comp"))
    assert main(["compare", "fft_peak"]) == 2
    assert "mine is out of date" in capsys.readouterr().err


def test_the_default_is_scored_by_its_folds_on_a_set_that_it_learned_from(
    public, tmp_path, monkeypatch, capsys
):
    shutil.copytree(
        public("spc2015"), tmp_path / "resources/spc2015", copy_function=shutil.copyfile
    )
    (tmp_path / "config.yaml").write_text(
        "methods: [spectral_hmm]\nstudies: {spc: {kind: heart_rate, dataset: spc2015}}"
    )
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sys.dont_write_bytecode", False)
    snakemake(tmp_path, "results/spc/data/concluded.json")
    scores = "results/spc/data/set_scores.parquet"
    shutil.rmtree("results/spc/data/estimates")
    errors = pd.read_parquet(scores).loc[0, ["mae_bpm", "mae_low", "mae_high"]]
    assert printed(capsys, "spectral_hmm")["spectral_hmm"][4:] == pytest.approx(
        list(errors), abs=1e-3
    )
