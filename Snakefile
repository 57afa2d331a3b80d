# raw -> Parquet -> segments -> estimates -> scores -> tables and figures
# Paths follow the scheme in workflow/wearlab/plan/plan.py.

import sys
from pathlib import Path

from snakemake.utils import min_version

min_version("9.27")

# A checkout runs its own library, whatever else is installed.
LIBRARY = Path(workflow.basedir, "workflow")
if LIBRARY.joinpath("wearlab").is_dir():
    sys.path.insert(0, str(LIBRARY))

from wearlab.publish.spec import FigureSpec, TableSpec
from wearlab.plan.code import code_hash
from wearlab.plan.start import Run
from wearlab.warm.start import start_server

this_run = Run(config)
plan = this_run.everything
ENV = str(Path(workflow.basedir, "envs", "wearlab.yaml"))


wildcard_constraints:
    study=r"[\w-]+",
    dataset=r"[\w-]+",
    shard=r"\d+",
    training=r"[\w+-]+",
    part=r"\d+",


onstart:
    start_server()


onsuccess:
    this_run.finish()


onerror:
    this_run.finish()


rule all:
    """Every study whose data is on this machine. It never touches the network."""
    input:
        lambda w: this_run.targets(checkpoints.withdraw),


rule public:
    """The same, after downloading the public sets."""
    input:
        lambda w: this_run.targets(checkpoints.withdraw, with_public=True),


include: "workflow/rules/download.smk"
include: "workflow/rules/data.smk"
include: "workflow/rules/heart_rate.smk"
include: "workflow/rules/training.smk"
include: "workflow/rules/screening.smk"
include: "workflow/rules/kinds.smk"
include: "workflow/rules/publish.smk"
include: "workflow/rules/provenance.smk"
include: "workflow/rules/report.smk"
