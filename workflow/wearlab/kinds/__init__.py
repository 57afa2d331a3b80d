"""One folder for each kind of study. Its ``__init__.py`` sets ``KIND``, which planning imports.

Beside that it may hold ``keys.yaml`` (its config keys), ``tables.py`` (its columns), ``study.py``
(see ``_stages``), ``plots.py``, ``findings.py`` and ``claims.toml`` (see ``wearlab.report``).
What several kinds need is in ``_shared``.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from wearlab.publish.spec import Spec

Settings = dict[str, Any]


@dataclass(frozen=True, kw_only=True)
class Kind:
    """What a kind needs and makes. Code is named as ``file:function``, within its folder."""

    outputs: Callable[[Settings], list[Spec]]
    measured: str = ""  # the tables that `measure` makes for each shard; none with its own rules
    notice: str = "Not for medical use."  # on each of its tables and figures
    names: dict[str, str] = field(default_factory=dict)  # for readers, of its own identifiers
    required: str = ""  # config keys without a default
    references: str = ""  # keys in references.bib; "key:ecg" only where a stream is of that kind
    needs: str | Callable[[Settings], str] = ""  # modules of the camera extra
    simulates: Callable[[Settings], bool] = lambda _: False  # on top of a real dataset
    simulation_references: str = ""  # cited too where it does
    parts: int = 0  # with no dataset: it simulates its own data, in so many jobs
    check: Callable[[str, Settings], None] | None = None  # what keys.yaml cannot refuse
    sheet_keys: str = ""  # its config keys that name columns of the subjects sheet
    own_code: Callable[[Settings], list[Path]] = lambda _: []  # files that its settings name
    inspect: str = ""  # gives `wearlab check` what a study would leave out
    summary: str = ""  # a subfolder's kind, which gathers its studies of public sets
