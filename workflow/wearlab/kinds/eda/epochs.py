"""Each measure in each epoch of stress or rest, and the alarms in each trial."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from wearlab.errors import InputError
from wearlab.kinds.eda.tables import EPOCHS, MEASURES, MOVEMENT, WATCHED
from wearlab.methods.eda.conductance import RATE_HZ, against_baseline, skin_conductance
from wearlab.methods.eda.tvsymp import alarm, tvsymp
from wearlab.methods.movement.intensity import rms
from wearlab.store.sensor_files import Files, by_sensor, evenly, rate_of, signal
from wearlab.store.shard import Row, Shard, Tables, exclusion, keys_of, why_unusable
from wearlab.store.signals import Store, sensor_of
from wearlab.store.tables import EXCLUSIONS

EPOCH_S = 10.0
_STAGE = "eda"
_UNRECORDED = "no samples"
_UNLISTED = (
    "neither `stress` nor `rest` lists '{}'. To score a phase, give it in the trials sheet and list"
    " it in config.yaml."
)


def measure(shard: Shard, settings: Row) -> Tables:
    states, streams = _states(settings), shard.streams("eda")
    epochs, watched, left_out = [], [], shard.without(streams, _STAGE, "EDA")
    accelerometers = {sensor_of(files[0]): files for files in by_sensor(shard.streams("acc"))}
    for files in by_sensor(streams):
        sensor, trials = files[0], []
        for trial in shard.kept_trials(sensor):
            if trial.activity.casefold() in states:
                trials.append(trial)
            else:
                left_out.append(exclusion(_STAGE, _UNLISTED.format(trial.activity), sensor, trial))
        try:
            series = _series(shard.store, files, settings) if trials else {}
        except InputError as error:
            left_out.append(exclusion(_STAGE, error.reason, sensor))
            continue
        try:
            if trials and (acc := accelerometers.get(sensor_of(sensor))):
                series[MOVEMENT] = _movement(shard.store, acc)
        except InputError as error:
            left_out.append(exclusion(_STAGE, f"movement is not scored: {error.reason}", sensor))
        for trial in trials:
            names = keys_of(sensor, trial) | {"state": states[trial.activity.casefold()]}
            rows = [names | epoch for epoch in _epochs(series, trial)]
            if reason := why_unusable([r["reason"] for r in rows if r["measure"] != MOVEMENT]):
                left_out.append(exclusion(_STAGE, reason, sensor, trial))
            epochs += rows
            watched.append(names | _watch(series["alarm"], trial))
    return {
        EPOCHS: EPOCHS.frame(epochs),
        WATCHED: WATCHED.frame(watched),
        EXCLUSIONS: EXCLUSIONS.frame(left_out),
    }


def _states(settings: Row) -> dict[str, str]:
    """Stress or rest, by activity."""
    stress, rest = ({name.casefold() for name in settings[key]} for key in ("stress", "rest"))
    if both := stress & rest:
        raise InputError(f"'{min(both)}' is both stress and rest", "List it once.", "config.yaml")
    return dict.fromkeys(stress, "stress") | dict.fromkeys(rest, "rest")


def _series(store: Store, files: Files, settings: Row) -> dict[str, pd.DataFrame]:
    """Each measure, and the alarm, over a sensor's whole session. None of them sees a trial."""
    rate_hz = rate_of(files)
    if any(len(file.channels) != 1 for file in files):
        raise InputError("its EDA has several channels", "Give each its own row and site.")
    start_s, end_s = min(f.start_s for f in files), max(f.end_s for f in files) + 1 / rate_hz
    eda_us = evenly(store, files, rate_hz, start_s, end_s)[:, 0]
    causal = tvsymp(eda_us, rate_hz, causal=True)
    series = {
        "tvsymp": tvsymp(eda_us, rate_hz),
        "tvsymp_causal": causal.rename(columns={"tvsymp": "tvsymp_causal"}),
        "level_us": skin_conductance(eda_us, rate_hz),
        "change_pct": against_baseline(eda_us, rate_hz, settings["baseline_s"]),
        "alarm": alarm(causal, settings["alarm_fold"]),
    }
    return {name: rows.assign(time_s=rows.time_s + start_s) for name, rows in series.items()}


def _movement(store: Store, files: Files) -> pd.DataFrame:
    """The RMS of acceleration, at the rate of the other measures."""
    rate_hz, start_s = rate_of(files), min(file.start_s for file in files)
    acc = signal(store, files, rate_hz, start_s, max(file.end_s for file in files) + 1 / rate_hz)
    rms_mg = np.full(int(acc.duration_s) + 1, np.nan)
    for block in acc.blocks():
        found_mg = rms(acc.read(block), rate_hz)
        seconds = round(block.start_s) + np.arange(len(found_mg))
        rms_mg[seconds[block.owns(seconds)]] = found_mg[block.owns(seconds)]
    rms_mg = rms_mg.repeat(round(RATE_HZ))
    time_s = start_s + np.arange(1, len(rms_mg) + 1) / RATE_HZ
    reason = np.where(np.isnan(rms_mg), _UNRECORDED, "")
    return pd.DataFrame({"time_s": time_s, MOVEMENT: rms_mg, "reason": reason})


def _epochs(series: dict[str, pd.DataFrame], trial: Any) -> Iterator[Row]:
    """Each measure's mean over each whole epoch of the trial, or the reason that it has none."""
    edges_s = trial.start_s + EPOCH_S * np.arange((trial.end_s - trial.start_s) // EPOCH_S + 1)
    for name in filter(series.__contains__, (*MEASURES, MOVEMENT)):
        values, reasons = series[name][name].to_numpy(), series[name].reason.to_numpy()
        edges = np.searchsorted(series[name].time_s, edges_s, "right")
        for start_s, first, end in zip(edges_s, edges, edges[1:], strict=False):
            partial = end - first < EPOCH_S * RATE_HZ - 1
            reason = _UNRECORDED if partial else next(filter(None, reasons[first:end]), "")
            value = np.nan if reason else values[first:end].mean()
            yield {"start_s": start_s, "measure": name, "value": value, "reason": reason}


def _watch(alarms: pd.DataFrame, trial: Any) -> Row:
    within = alarms[alarms.time_s.between(trial.start_s, trial.end_s, inclusive="right")]
    return {
        "length_s": trial.end_s - trial.start_s,
        "armed_s": within.rise.count() / RATE_HZ,
        "alarms": within.alarm.sum(),
    }
