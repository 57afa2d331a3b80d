"""The wheel, installed offline in a fresh environment and run outside the checkout."""

import os
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import pandas as pd
import pytest
from snakemake.cli import parse_args

from checkout import ROOT
from own_study import BPM, write_own_study
from wearlab.cli.run import snakemake_arguments
from wearlab.locations import PROFILES


def call(*command, cwd):
    ours = ("PYTHONPATH", "SNAKEMAKE_PROFILE")
    environment = {name: value for name, value in os.environ.items() if name not in ours}
    environment |= {"XDG_CONFIG_HOME": str(cwd), "XDG_CONFIG_DIRS": str(cwd)}
    done = subprocess.run(
        command, cwd=cwd, env=environment, text=True, stdout=-1, stderr=subprocess.STDOUT
    )
    assert done.returncode == 0, done.stdout[-6000:]
    return done.stdout


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    call(sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder, cwd=ROOT)
    return next(folder.glob("*.whl"))


@pytest.fixture(scope="module")
def prefix(wheel, tmp_path_factory):
    prefix = tmp_path_factory.mktemp("installed").resolve()
    venv.create(prefix, with_pip=True, symlinks=True)
    install = ["install", "--no-index", "--no-deps", "--no-compile", wheel]
    call(prefix / "bin/python", "-m", "pip", *install, cwd=prefix)
    # The first line borrows the dependencies but not their .pth files, which lead to the checkout.
    # The second makes each Python say, as it ends, what it ran and with which wearlab.
    (next(prefix.glob("lib/*/site-packages")) / "borrowed.pth").write_text(
        f"{sysconfig.get_path('purelib')}\n"
        "import atexit; atexit.register(lambda sys=__import__('sys'): print(sys.argv[0], "
        "getattr(sys.modules.get('wearlab'), '__file__', ''), sep='\\t', "
        f"file=open({str(prefix / 'imported')!r}, 'a')))\n"
    )
    return prefix


def test_the_wheel_holds_every_file_of_the_workflow(wheel):
    expected = {"wearlab/pipeline/Snakefile", "wearlab/pipeline/config.yaml"}
    for path in [*ROOT.glob("workflow/**/*"), *ROOT.glob("envs/*"), *ROOT.glob("profiles/*/*")]:
        name = path.relative_to(ROOT).as_posix()
        if path.is_file() and "/." not in name and "__pycache__" not in name:
            library = name.startswith("workflow/wearlab/")
            expected.add(name.removeprefix("workflow/") if library else f"wearlab/pipeline/{name}")
    with zipfile.ZipFile(wheel) as archive:
        assert expected - set(archive.namelist()) == set()


def test_an_empty_folder_gets_the_default_studies_under_the_shipped_profile(prefix, tmp_path):
    output = call(prefix / "bin/wearlab", "run", "-n", "--profile", "slurm", cwd=tmp_path)
    assert f"Using profiles {prefix}" in output
    for study in ("thesis-heart-rate", "thesis-screening", "calibration"):
        assert f"results/{study}/data/published.json" in output


def test_jobs_run_the_installed_copy_and_find_the_pulse(prefix, tmp_path):
    folder = write_own_study(tmp_path / "study")
    target = "results/mine/data/estimates/fft_peak/000.parquet"
    output = call(prefix / "bin/wearlab", "run", target, "-j1", cwd=folder)
    assert "Provided cores: 1" in output
    estimates = pd.read_parquet(folder / target)
    assert estimates.groupby("subject")["value"].median().to_dict() == pytest.approx(BPM, abs=2)
    imported = [line.split("\t") for line in (prefix / "imported").read_text().splitlines()]
    assert any(script.endswith(".estimate.py") and file for script, file in imported)
    assert all(Path(file).is_relative_to(prefix) for _, file in imported if file)


@pytest.mark.parametrize(
    ("given", "memory", "partition"),
    [
        ("--executor local", 2000, None),
        ("--profile plain", 2000, None),
        ("--profile=site", 3000, "long"),
        ("--profile site --default-resources slurm_partition=short", 2000, "short"),
        ("--default-resources mem_mb=500", 500, None),
    ],
)
def test_our_defaults_hold_until_a_site_or_user_sets_others(
    given, memory, partition, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("SNAKEMAKE_PROFILE", raising=False)
    site = "default-resources: {mem_mb: 3000, slurm_partition: long}"
    for name, text in {"plain": "cores: 1", "site": site}.items():
        Path(name).mkdir()
        Path(name, "config.yaml").write_text(text)
    _, parsed = parse_args(snakemake_arguments(given.split()))
    resources = {name: resource.raw for name, resource in parsed.default_resources.items()}
    assert (resources["mem_mb"], resources.get("slurm_partition")) == (memory, partition)
    assert parsed.scheduler == "greedy"


def test_plain_snakemake_in_a_clone_keeps_a_sites_partition_and_account(tmp_path, monkeypatch):
    site = "default-resources: {slurm_partition: long, slurm_account: lab}"
    (tmp_path / "config.yaml").write_text(site)
    monkeypatch.chdir(ROOT)
    _, parsed = parse_args(["--profile", str(tmp_path)])
    resources = {name: resource.raw for name, resource in parsed.default_resources.items()}
    assert (resources["slurm_partition"], resources["slurm_account"]) == ("long", "lab")
    assert parsed.scheduler == "greedy"


@pytest.mark.parametrize(
    "given", ["--cores 3", "--cores=3", "-c3", "-c 3", "-j 3", "-kj3", "--jobs=3", "--profile none"]
)
def test_a_users_own_cores_are_left_alone(given):
    assert snakemake_arguments(given.split())[2:] == given.split()


@pytest.mark.parametrize("given", ["", "public", "-n", "--config only=x", "-dproject"])
def test_every_core_is_the_default(given, monkeypatch):
    monkeypatch.delenv("SNAKEMAKE_PROFILE", raising=False)
    words = snakemake_arguments(given.split())
    assert (words[:2], words[4:]) == (["--cores", "all"], given.split())


def test_a_users_slurm_profile_comes_before_ours(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("XDG_CONFIG_HOME", "XDG_CONFIG_DIRS"):
        monkeypatch.setenv(name, str(tmp_path))
    (tmp_path / "slurm").mkdir()  # such as a folder of logs
    assert snakemake_arguments(["--profile=slurm"])[-1] == str(PROFILES / "slurm")
    (own := tmp_path / "snakemake/slurm").mkdir(parents=True)
    (own / "config.yaml").write_text("executor: slurm\n")
    assert snakemake_arguments(["--profile", "slurm"])[-1] == str(own)
