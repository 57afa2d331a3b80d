"""How the Snakefile gets its plan, and what it tells the user before any job starts."""

import os
import shlex
import sys
import threading
from collections.abc import Mapping
from datetime import datetime
from functools import cached_property
from typing import Any, NoReturn

from wearlab.errors import InputError, announce
from wearlab.files import check_writable
from wearlab.locations import IS_CHECKOUT, PACKAGE
from wearlab.plan import environment, stored, withdrawal
from wearlab.plan.adoption import adopt
from wearlab.plan.code import drop_stale_compilations
from wearlab.plan.datasets import Confidential
from wearlab.plan.plan import Plan
from wearlab.plan.stored import LOGS, RESULTS

_DOWNLOAD = (
    "`wearlab run public` (in a clone, also `snakemake --cores 8 public`) downloads it, or copies"
    " it from the folder that WEARLAB_MIRROR names."
)


class Run:
    """Every study gets rules, since Snakemake reads them before it looks at its targets.

    ``chosen`` holds the studies whose data is here, or all of them once `public` is the target.
    A rule that gathers several studies must therefore read it in a function.
    """

    def __init__(self, overrides: Mapping[str, Any]) -> None:
        self._started = f"{datetime.now():%Y%m%d-%H%M%S-%f}"
        if IS_CHECKOUT:  # its jobs too must find this library ahead of any other that is installed
            paths = [str(PACKAGE.parent), os.environ.get("PYTHONPATH")]
            os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, paths))
            drop_stale_compilations()
        try:
            self.everything = Plan(overrides, with_public=True)
            self.chosen = Plan(overrides) if self.everything.to_fetch else self.everything
        except InputError as error:
            _stop(str(error))

    def targets(self, withdraw: Any, with_public: bool = False) -> list[str]:
        """The run's files. Snakemake asks for them again once the checkpoint ``withdraw`` ran."""
        if self.leaving()["people"]:
            withdraw.get(time=self._started)
            _stop("the data of a withdrawn subject could not be deleted. See logs/withdraw/.")
        if with_public:
            self.chosen = self.everything
        if names := ", ".join(self.chosen.left_out):
            announce(f"left out, as their data is not on this machine: {names}.")
            announce(_DOWNLOAD)
        if names := ", ".join(self.chosen.need_camera):
            announce(f"left out, as the camera extra is not installed: {names}.")
            announce('In a checkout, `pip install ".[camera]"` adds it; see docs/clusters.md.')
        if paths := stored.leftovers(self.chosen):
            announce("results/ holds work that this config does not make. To delete it, run:")
            print(f"  wearlab clean {shlex.join(map(str, paths))}", file=sys.stderr)
        return [*self.chosen.targets(), "results/report.html"]

    def leaving(self) -> Confidential:
        """The people whose stored data must be deleted before anything else is planned."""
        try:
            studies = [RESULTS / name for name in self.chosen.studies]
            check_writable(RESULTS, LOGS, RESULTS / "data", *studies)
            adopt(self.chosen.config)
            return Confidential(people=list(map(tuple, withdrawal.to_delete(self.chosen))))
        except InputError as error:
            _stop(str(error))

    @cached_property
    def stamp(self) -> str:
        """An input of each study's first jobs. So a run for a single file is checked here too."""
        if self.leaving()["people"]:
            _stop("a withdrawn subject is still stored. Run without a target, which deletes them.")
        return environment.stamp()

    def finish(self) -> None:
        for study in self.everything.studies.values():
            study.remove_empty_figures()
        _cancel_timers()

    def allow_download(self, dataset: str) -> list[str]:
        """A download's inputs: none. Any run but `public` ends here, short of the network."""
        if dataset not in self.chosen.to_fetch:
            _stop(f"{dataset} is not on this machine. {_DOWNLOAD}")
        return []


def _cancel_timers() -> None:
    """Or Python would wait out the profile's `max-jobs-per-timespan` before it exits."""
    for thread in threading.enumerate():
        if isinstance(thread, threading.Timer):
            thread.cancel()


def _stop(line: str) -> NoReturn:
    announce(line)
    raise SystemExit(2) from None
