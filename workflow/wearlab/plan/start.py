"""How the Snakefile gets its plan, and what it tells the user before any job starts."""

import os
import sys
from collections.abc import Mapping
from itertools import pairwise
from typing import Any

from wearlab.errors import InputError
from wearlab.locations import IS_CHECKOUT, PACKAGE
from wearlab.plan.code import drop_stale_compilations
from wearlab.plan.plan import Plan
from wearlab.plan.processor import hold_jobs_to_avx2


def make_plan(overrides: Mapping[str, Any], command: list[str]) -> Plan:
    """The plan, for the Snakefile. A fault in the config ends the run with one line."""
    # Snakemake tells a Snakefile its targets only after parsing it, hence the command line.
    targets = [word for before, word in pairwise(command) if before not in ("-d", "--directory")]
    if IS_CHECKOUT:  # its jobs too must find this library ahead of any other that is installed
        paths = [str(PACKAGE.parent), os.environ.get("PYTHONPATH")]
        os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, paths))
        drop_stale_compilations()
    hold_jobs_to_avx2()
    try:
        plan = Plan(overrides, with_public="public" in targets)
    except InputError as error:
        print(f"wearlab: {error}", file=sys.stderr, flush=True)
        raise SystemExit(2) from None
    if not {"download", "--target-jobs"} & set(targets):
        _name_left_out(plan)
    return plan


def _name_left_out(plan: Plan) -> None:
    lines = []
    if plan.left_out:
        lines += [
            f"left out, as their data is not on this machine: {', '.join(plan.left_out)}.",
            "`snakemake --cores 8 public` downloads it, or copies it from the folder that"
            " WEARLAB_MIRROR names.",
        ]
    if plan.need_camera:
        lines += [
            f"left out, as the camera extra is not installed: {', '.join(plan.need_camera)}.",
            'In a checkout, `pip install ".[camera]"` adds it; see docs/clusters.md.',
        ]
    for line in lines:
        print(f"wearlab: {line}", file=sys.stderr)
