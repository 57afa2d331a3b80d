"""MC10 BioStamp: a signal file, ``annotations.csv``, or the folder of a recording or a subject."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from wearlab.arrays import GRAVITY, Floats
from wearlab.errors import InputError
from wearlab.readers.common.build import build, events
from wearlab.readers.common.probe import Probe
from wearlab.readers.common.text import (
    columns,
    files_within,
    from_unix,
    has_header,
    load_table,
    read_each,
)
from wearlab.stream import Stream
from wearlab.text.clock import EPOCH, Clock
from wearlab.text.delimited import numbers

_SIGNALS = {
    "acc": (r"accel_[xyz]_g", GRAVITY),
    "gyro": (r"gyro_[xyz](_\w*s)?", np.pi / 180),
    "ecg": (r"sample_v", 1.0),
}
_STAMP = r"timestamp_(ms|milliseconds|us|μs|microseconds)"
_RECORDING_FOLDER = r"\d{4}-\d\d-\d\dT\d\d"
_HEART_SITES = "chest|ecg|lead|stern|heart"
_MUSCLE_SITES = (
    "emg|thigh|shank|shin|calf|arm|hand|foot|leg|wrist|ankle|cep|femor|tibial|gastroc|soleus|vastus"
    "|delt|trapez|flexor|extensor|glute|hamstring|quad|brachi|erector|latissimus|rectus|oblique"
)
_GENERIC_ACTIVITY = r"(?i)(generic )?(task|activity|trial|test|exercise|adl)s?"


def recognises(probe: Probe) -> bool:
    if probe.path.is_dir():
        return any(files_within(probe.path, _is_data))
    return has_header(probe, lambda keys: _is_data(keys) or _is_error_list(keys))


def read(probe: Probe, clock: Clock) -> list[Stream]:
    if not probe.path.is_dir():
        return _read_file(probe)
    files = list(files_within(probe.path, _is_data))
    if len({site.parent for file in files if (site := _site_folder(file.path))}) > 1:
        raise InputError("it holds several subjects", "Give one subject's folder.")
    return read_each(files, _read_file)


def _is_data(keys: list[str]) -> bool:
    signal = any(re.fullmatch(name, key) for key in keys for name, _ in _SIGNALS.values())
    return _is_annotations(keys) or (signal and any(re.fullmatch(_STAMP, key) for key in keys))


def _is_annotations(keys: list[str]) -> bool:
    return "eventtype" in keys and any(key.startswith("start_timestamp") for key in keys)


def _is_error_list(keys: list[str]) -> bool:
    return keys[1:] == ["reason"] and bool(re.fullmatch(_STAMP, keys[0]))


def _read_file(probe: Probe) -> list[Stream]:
    if has_header(probe, _is_error_list):
        raise InputError("it lists a BioStamp's errors, not a signal", "Give the file beside it.")
    table, notes = load_table(probe, _is_data, "a BioStamp timestamp and signal")
    if _is_annotations(list(table.columns)):
        return [_activities(table, notes)]
    origin, time_s = from_unix(_unix_us(table, "timestamp"), 1e6)
    site = _site(probe.path)
    streams = []
    for kind, (pattern, scale) in _SIGNALS.items():
        if names := sorted(name for name in table.columns if re.fullmatch(pattern, name)):
            axes = () if kind == "ecg" else tuple(name.split("_")[1] for name in names)
            named = "emg" if kind == "ecg" and _is_muscle(site) else kind
            values = columns(table, names) * scale
            streams.append(build(named, origin, time_s, values, axes, "V", site, notes=notes))
    return streams


def _unix_us(table: pd.DataFrame, prefix: str) -> Floats:
    """A Unix time's size shows its unit; the header decides for a clock that was never set."""
    name = next((name for name in table.columns if name.startswith(prefix)), None)
    if name is None or np.isnan(stamps := numbers(table[name])).all():
        raise InputError(f"it has no {prefix.replace('_', ' ')}", "Export it again.")
    typical = np.nanmedian(stamps)
    if 1e9 < typical < 4e9:
        return stamps * 1e6
    in_ms = name.endswith(("_ms", "milliseconds")) if typical < 1e11 else typical < 1e14
    return stamps * 1000 if in_ms else stamps


def _site_folder(path: Path) -> Path | None:
    folders = path.absolute().parents
    return folders[2] if len(folders) > 3 and re.match(_RECORDING_FOLDER, folders[0].name) else None


def _site(path: Path) -> str:
    """A moved recording may lie in a folder named for a person, so the sensor's must be there."""
    folder = _site_folder(path)
    sensor = path.absolute().parent.parent.name
    is_export = folder and re.fullmatch(r"(?=.*\d)[a-z0-9]{6,}", sensor)
    return folder.name if folder and is_export and re.fullmatch(r"[a-z0-9_]+", folder.name) else ""


def _is_muscle(site: str) -> bool:
    return bool(re.search(_MUSCLE_SITES, site)) and not re.search(_HEART_SITES, site)


def _activities(table: pd.DataFrame, notes: list[str]) -> Stream:
    start_us, stop_us = _unix_us(table, "start_timestamp"), _unix_us(table, "stop_timestamp")
    types = _event_types(table)
    asked = types.str.match(r"(?i)\w*\s?question\s*(:|$)|diary\s*(:|$)").to_numpy(bool)
    prefixed = types.str.match(r"(?i)activity\s*:").to_numpy(bool)
    rows = np.flatnonzero(~asked & (prefixed | (stop_us > start_us)))
    if not len(rows):
        raise InputError("it annotates no activity", "Give the trials in a sheet.")
    names = types.str.replace(r"(?i)^activity\s*:\s*", "", regex=True).iloc[rows].tolist()
    answers = _answers(table, types, rows)
    labels = [
        answer
        if answer and (len(set(names)) == 1 or re.fullmatch(_GENERIC_ACTIVITY, name))
        else name
        for name, answer in zip(names, answers, strict=True)
    ]
    duration_s = np.where(stop_us >= start_us, stop_us - start_us, np.nan)[rows] / 1e6
    first_us = np.nanmin(start_us[rows])
    origin = EPOCH + pd.Timedelta(round(first_us), "us")
    return events(origin, (start_us[rows] - first_us) / 1e6, duration_s, labels, notes=notes)


def _event_types(table: pd.DataFrame) -> pd.Series:
    """Some exports keep the label under ``AnnotationId``."""
    types, ids = table["eventtype"], table.get("annotationid", table["eventtype"])
    says_nothing = r"(?i)|activity|diary|\w*question|[0-9a-f-]{16,}|\d+"
    if ids.str.match(r"(?i)activity\s*:").any():
        return ids
    unlabelled = types.str.fullmatch(says_nothing) & ~ids.str.fullmatch(says_nothing)
    return types.mask(unlabelled & ~types.str.contains("(?i)question|diary"), ids)


def _answers(table: pd.DataFrame, types: pd.Series, rows: np.ndarray) -> list[str]:
    """For each activity, the first answer after it that could be a label: no rating, yes or no."""
    if "value" not in table:
        return [""] * len(rows)
    values = table["value"]
    is_label = ~values.str.fullmatch(r"(?i)[\d.,\s]*|yes|no|true|false")
    usable = values.where(is_label & ~types.str.match("(?i)diary"), "").tolist()
    ends = [*rows[1:], len(table)]
    return [next(filter(None, usable[row:end]), "") for row, end in zip(rows, ends, strict=True)]
