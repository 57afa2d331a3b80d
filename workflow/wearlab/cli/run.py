"""`wearlab run`: Snakemake on this package's workflow, in the working folder."""

import os
import sys

from wearlab.locations import PIPELINE


def main(arguments: list[str]) -> None:
    # Snakemake takes the last --cores, so the user's own wins.
    ours = ["--cores", "all", "--snakefile", str(PIPELINE / "Snakefile")]
    os.execv(sys.executable, [sys.executable, "-m", "snakemake", *ours, *arguments])
