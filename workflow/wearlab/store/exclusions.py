"""Exclusions, as every kind of study applies and reports them."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from wearlab.cohort import among
from wearlab.errors import InputError
from wearlab.store.tables import EXCLUSIONS, SENSOR

Row = dict[str, Any]
_MOST_NAMED = 3


def keys_of(*rows: Any) -> Row:
    """The subject, session, device, site and trial that a sensor and a trial name between them."""
    names = [*SENSOR, "trial"]
    return {name: getattr(row, name) for row in rows for name in names if hasattr(row, name)}


def exclusion(stage: str, reason: str, *rows: Any) -> Row:
    """Of a session, a sensor or a trial, or of a sensor in a trial."""
    blank = dict.fromkeys(EXCLUSIONS.columns, "")
    return blank | keys_of(*rows) | {"stage": stage, "reason": reason}


def excluded(exclusions: pd.DataFrame, trial: Any, device: str = "", site: str = "") -> bool:
    """Whether the user's sheet leaves this trial out on this sensor or, given none, on all."""
    if trial.subject not in exclusions.subject.tolist():
        return False
    own = exclusions[(exclusions.stage == "sheet") & (exclusions.subject == trial.subject)]
    return any(
        among(row.session, trial.session)
        and among(row.trial, trial.trial, trial.activity)
        and among(row.device, device)
        and among(row.site, site)
        for row in own.itertuples()
    )


def gathered(exclusions: pd.DataFrame, clocks: pd.DataFrame) -> pd.DataFrame:
    """The exclusions, with the sensors whose clocks could not be found, in a fixed order."""
    refused = clocks[clocks.status == "refused"].assign(stage="alignment", trial="", file="")
    every = EXCLUSIONS.concat([exclusions, refused])
    return every.sort_values([*EXCLUSIONS.columns[1:], "stage"], ignore_index=True)


class NothingLeftError(InputError):
    """Every recording of a study was left out."""


def nothing_left(exclusions: pd.DataFrame, other_reasons: Iterable[str] = ()) -> InputError:
    causes = [
        f"{row.file or f'subject {row.subject}'}: {row.reason.rstrip('.')}"
        for row in exclusions.sort_values("file", ascending=False)
        .drop_duplicates("reason")
        .itertuples()
    ]
    causes += sorted(set(other_reasons) - {""})
    told = "; ".join(causes[:_MOST_NAMED]) or "no stream is of a kind that this study scores"
    return NothingLeftError(
        f"nothing is left to score: {told}", "`wearlab check` shows what each file holds."
    )
