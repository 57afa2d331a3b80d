"""Run the workflow as a user does, in a copy of the checkout."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parent.parent


def copy_checkout(folder):
    folder.mkdir(parents=True, exist_ok=True)
    for name in ("Snakefile", "config.yaml", "CITATION.cff"):
        shutil.copy2(ROOT / name, folder)
    for name in ("workflow", "envs", "profiles"):
        shutil.copytree(ROOT / name, folder / name)
    return folder


def snakemake(folder, *arguments, mirror=None, check=True):
    # Without a mirror, a download would go to the internet; an empty folder keeps it at home.
    environment = os.environ | {"WEARLAB_MIRROR": str(mirror or folder / "no-mirror")}
    command = [sys.executable, "-m", "snakemake", "--cores", "2", *map(str, arguments)]
    if not (folder / "Snakefile").exists():
        command[3:3] = ["--snakefile", str(ROOT / "Snakefile")]
    done = subprocess.run(
        command, cwd=folder, env=environment, text=True, stdout=-1, stderr=subprocess.STDOUT
    )
    assert not check or done.returncode == 0, done.stdout[-6000:]
    return done


def planned(folder, *arguments):
    """The rules that would run, with the number of their jobs."""
    output = snakemake(folder, "--dry-run", "--quiet", "rules", *arguments).stdout
    rows = re.findall(r"^(\S+) +(\d+)$", output, re.MULTILINE)
    return {rule: int(count) for rule, count in rows if rule not in ("all", "total")}
