"""`wearlab run`: Snakemake on this package's workflow, in the working folder."""

import os
import re
import sys
from importlib.util import find_spec
from pathlib import Path

from wearlab.errors import InputError
from wearlab.locations import PIPELINE, PROFILES

# Short options may follow switches in one word, as in -kj4.
_SETS_CORES = re.compile(r"--(cores|jobs|profile|executor)(=|$)|-[fFknpRt]*[cje]")


def main(arguments: list[str]) -> None:
    os.execv(sys.executable, [sys.executable, "-m", "snakemake", *snakemake_arguments(arguments)])


def snakemake_arguments(arguments: list[str]) -> list[str]:
    # Ours would override --jobs and a profile, and cap a cluster's jobs at this machine's cores.
    chosen = os.environ.get("SNAKEMAKE_PROFILE") or any(map(_SETS_CORES.match, arguments))
    words = [] if chosen else ["--cores", "all"]
    words += ["--snakefile", str(PIPELINE / "Snakefile")]
    for word in arguments:
        if word == "--profile=slurm":
            words += ["--profile", _slurm_profile()]
        else:
            words.append(_slurm_profile() if (words[-1], word) == ("--profile", "slurm") else word)
    return words


def _slurm_profile() -> str:
    """Ours, unless the user or the site keeps one of that name where Snakemake looks."""
    user = os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config"
    site = (os.environ.get("XDG_CONFIG_DIRS") or "/etc/xdg").split(os.pathsep)[0]
    for folder in (Path(), Path(user, "snakemake"), Path(site, "snakemake")):
        for pattern in ("slurm/config*.yaml", "slurm/profile*.yaml"):
            if any(folder.glob(pattern)):
                return str(folder / "slurm")
    if not find_spec("snakemake_executor_plugin_slurm"):
        raise InputError(
            "--profile slurm needs Snakemake's Slurm plugin",
            "Run `pip install snakemake-executor-plugin-slurm`.",
        )
    return str(PROFILES / "slurm")
