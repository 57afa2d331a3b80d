"""Each part of a robot study, on the streams that are its own."""

from collections.abc import Iterable

import pandas as pd

from wearlab.designs.rows import Row, Tables
from wearlab.kinds.robot.errands import study as errands
from wearlab.kinds.robot.logs import study as logs
from wearlab.kinds.robot.routes import study as routes
from wearlab.recording.shard import Shard
from wearlab.store.tables import EXCLUSIONS

_PARTS = [logs, routes, errands]


def measure(shard: Shard, settings: Row) -> Tables:
    return _joined(part.measure(shard, settings) for part in _PARTS)


def conclude(measured: dict[str, pd.DataFrame], subjects: pd.DataFrame, settings: Row) -> Tables:
    return _joined(part.conclude(measured, subjects, settings) for part in _PARTS)


def _joined(parts: Iterable[Tables]) -> Tables:
    tables: Tables = {}
    left_out = [EXCLUSIONS.frame()]
    for part in parts:
        tables |= part
        left_out.append(part.get(EXCLUSIONS, EXCLUSIONS.frame()))
    return tables | {EXCLUSIONS: EXCLUSIONS.concat(left_out)}
