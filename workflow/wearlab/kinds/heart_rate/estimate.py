"""Run one PPG method over a shard's segments."""

import logging
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from wearlab.errors import InputError
from wearlab.estimators._declared import Estimator, describe
from wearlab.estimators._run import Reasons, prepare, run
from wearlab.estimators._signals import Signals
from wearlab.jobs import progress
from wearlab.kinds.heart_rate.rows import NO_SIGNAL, declined, estimate_rows
from wearlab.kinds.heart_rate.tables import ESTIMATES
from wearlab.plugins import blamed_on_code, located
from wearlab.store.signals import Store
from wearlab.stream import pulse_channels

ModelFor = Callable[[Any], Mapping[str, Any] | None]


@dataclass(frozen=True)
class Method:
    """An estimator as one study runs it."""

    name: str
    estimator: Estimator
    parameters: dict[str, Any]
    bpm_range: tuple[float, float] | None
    window_s: float
    step_s: float
    by_session: dict[str, dict[str, Any]] = field(default_factory=dict)

    @classmethod
    def of(cls, estimator: str, **settings: Any) -> "Method":
        return cls(
            estimator=describe(located(estimator)).configured(settings["parameters"]), **settings
        )

    def prepare(self, store: Store, segment: Any) -> tuple[Signals, Reasons]:
        if not segment.stream:
            raise InputError(NO_SIGNAL)
        span = segment.start_s, segment.end_s
        ppg = store.find(segment, segment.stream)
        acc, acc_rate_hz = None, None
        if segment.acc_stream and self.estimator.info.acc != "unused":
            motion = store.find(segment, segment.acc_stream)
            acc, acc_rate_hz = store.evenly(motion, *span), motion.rate_hz
        pulse = pulse_channels(store.evenly(ppg, *span), ppg.channels)
        timing = self.window_s, self.step_s
        return prepare(
            self.estimator, pulse, ppg.rate_hz, acc, acc_rate_hz, *timing, self.bpm_range
        )


def estimate(
    method: Method, store: Store, segments: pd.DataFrame, model_for: ModelFor | None = None
) -> pd.DataFrame:
    """Estimates for every PPG segment. One that cannot be used is declined with its reason."""
    parts = []
    for segment in progress(list(segments[segments.kind == "ppg"].itertuples()), method.name):
        logging.getLogger("wearlab").info("%s %s %s", segment.subject, segment.trial, segment.site)
        try:
            model = model_for(segment) if model_for else None
            signals, reasons = method.prepare(store, segment)
        except InputError as error:
            if error.file is not None:
                raise
            track = declined(segment, method.window_s, method.step_s, error.cause)
        else:
            during = f"(subject {segment.subject}, trial {segment.trial}, {segment.device})"
            parameters = method.parameters | method.by_session.get(segment.session, {})
            with blamed_on_code(method.estimator.path, during):
                track = run(method.estimator, signals, reasons, parameters, model)
        parts.append(estimate_rows(method.name, segment, track))
    return ESTIMATES.concat(parts)
