"""`wearlab run`: Snakemake on this package's workflow, in the working folder."""

import os
import re
import sys
from importlib.util import find_spec
from itertools import pairwise
from pathlib import Path

import yaml

from wearlab.errors import InputError
from wearlab.files import check_writable
from wearlab.locations import PIPELINE, PROFILES

_DEFAULTS = PIPELINE / "profiles" / "default"
_RESOURCES = PROFILES / "resources"
_LOOKED_FOR = ("--profile=", "--workflow-profile=", "--executor=")
# Short options may follow switches in one word, as in -kj4.
_SETS_CORES = re.compile(r"--(cores|jobs|profile|executor)(=|$)|-[fFknpRt]*[cje]")


def main(arguments: list[str]) -> None:
    if not any(word.startswith(("-d", "--directory", "-h", "--help")) for word in arguments):
        check_writable(Path(), Path(".snakemake"))  # or Snakemake ends in a traceback
    os.execv(sys.executable, [sys.executable, "-m", "snakemake", *snakemake_arguments(arguments)])


def snakemake_arguments(arguments: list[str]) -> list[str]:
    given = [part for word in arguments for part in _split(word)]
    inherited = os.environ.get("SNAKEMAKE_PROFILE")
    # Ours would override --jobs and a profile, and cap a cluster's jobs at this machine's cores.
    words = [] if inherited or any(map(_SETS_CORES.match, given)) else ["--cores", "all"]
    words += ["--snakefile", str(PIPELINE / "Snakefile")]
    if inherited and "--profile" not in given:
        given = ["--profile", inherited, *given]
    has_profile = "--profile" in given and ("--profile", "none") not in pairwise(given)
    if (has_profile or "--executor" in given or "-e" in given) and _has_ours(given):
        # Ours go first, so that whatever the site's profile sets overrides them.
        words += ["--workflow-profile", "none"]
        words += ["--profile", str(_DEFAULTS), "--profile", str(_RESOURCES)]
    for word in given:
        words.append(_slurm_profile() if (words[-1], word) == ("--profile", "slurm") else word)
        if word == "--default-resources":  # the flag replaces a profile's whole list
            ours = yaml.safe_load((_RESOURCES / "config.yaml").read_text())["default-resources"]
            words += [f"{name}={value}" for name, value in ours.items()]
    return words


def _split(word: str) -> list[str]:
    return word.split("=", 1) if word.startswith(_LOOKED_FOR) else [word]


def _has_ours(given: list[str]) -> bool:
    """Whether the user has left the choice of the workflow's profile to us."""
    own = Path("profiles/default")
    return "--workflow-profile" not in given and (not own.exists() or own.samefile(_DEFAULTS))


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
