"""Raw files to Parquet, with each sensor's clock: one shard of a dataset."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import asdict
from typing import Any

import pyarrow.parquet as pq

from wearlab.cohort import (
    Attribute,
    Exclusion,
    Item,
    Marked,
    Origin,
    Presses,
    Signal,
    StatedClock,
    Trial,
    TrialAttribute,
)
from wearlab.jobs import progress
from wearlab.signal.spill import spilling
from wearlab.store.align import align
from wearlab.store.signals import Store, append_signal
from wearlab.store.tables import (
    CLOCKS,
    EXCLUSIONS,
    MARKERS,
    ORIGINS,
    PRESSES,
    SIGNALS,
    STATED_CLOCKS,
    STREAM,
    STREAMS,
    SUBJECTS,
    TRIAL_SHEET,
    TRIALS,
)
from wearlab.stream import origin_s

Loader = Callable[[str], Iterator[Item]]
_TABLES = {
    Trial: TRIALS,
    TrialAttribute: TRIAL_SHEET,
    Attribute: SUBJECTS,
    Exclusion: EXCLUSIONS,
    StatedClock: STATED_CLOCKS,
    Presses: PRESSES,
    Origin: ORIGINS,
    Marked: MARKERS,
}
UNFOUND = Exclusion(
    "the sheets name this subject, but no file of theirs fits the recordings sheet."
    " Check their folder's name, and that its drive is mounted."
)
TABLE_NAMES = ("streams", "signals", "clocks", *(table.name for table in _TABLES.values()))


def ingest(
    load: Loader, subjects: list[str], paths: Mapping[str, str], unfound: Iterable[str] = ()
) -> None:
    """Store what ``load`` says of each subject, and their clocks. ``paths`` is by table name."""
    rows: dict[type, list[dict[str, Any]]] = {kind: [] for kind in _TABLES}
    rows[Exclusion] += [{"subject": subject, **asdict(UNFOUND)} for subject in unfound]
    streams: list[dict[str, Any]] = []
    encoding = {"use_dictionary": STREAM, "use_byte_stream_split": ["time_s"]}
    with SIGNALS.writer(paths["signals"], **encoding) as writer, spilling():
        for subject in progress(subjects, "reading"):
            rows[Attribute].append({"subject": subject, "attribute": "subject", "value": subject})
            seen: Counter[tuple[str, ...]] = Counter()
            for item in load(subject):
                if not isinstance(item, Signal):
                    rows[type(item)].append({"subject": subject, **asdict(item)})
                elif len(item.stream.time):
                    first = streams[-1]["first_group"] + streams[-1]["groups"] if streams else 0
                    streams.append(_store(writer, subject, item, seen) | {"first_group": first})
    STREAMS.write(streams, paths["streams"])
    for kind, table in _TABLES.items():
        table.write(rows[kind], paths[table.name])
    stated, trials = STATED_CLOCKS.frame(rows[StatedClock]), TRIALS.frame(rows[Trial])
    CLOCKS.write(align(Store(paths["streams"], paths["signals"]), stated, trials), paths["clocks"])


def _store(
    writer: pq.ParquetWriter, subject: str, signal: Signal, seen: Counter[tuple[str, ...]]
) -> dict[str, Any]:
    stream = signal.stream
    sensor = (subject, signal.session, signal.device, signal.site)
    seen[*sensor, stream.kind] += 1
    count = seen[*sensor, stream.kind]
    name = stream.kind if count == 1 else f"{stream.kind}_{count}"
    key = dict(zip(STREAM, (*sensor, name), strict=True))
    time_s, zero_s = stream.time, origin_s(stream)
    return key | {
        "kind": stream.kind,
        "role": signal.role,
        "unit": stream.unit,
        "channels": list(stream.channels),
        "has_clock": stream.start is not None,
        "start_s": zero_s + time_s[0],
        "end_s": zero_s + time_s[-1],
        "rate_hz": stream.rate,
        "samples": len(time_s),
        "groups": append_signal(writer, key, time_s, stream.values, zero_s),
        "notes": "; ".join(stream.meta.get("notes", [])),
        "fingerprint": signal.fingerprint,
        "timezone": signal.timezone,
    }
