"""INTERLIVE's reporting sheet. It answers what the run knows, and leaves the rest to the author."""

import re

import pandas as pd

from wearlab.kinds.validation import steps
from wearlab.kinds.validation.names import device_names
from wearlab.kinds.validation.tables import INTERLIVE
from wearlab.publish.names import name, phrase
from wearlab.publish.words import counted

Items = list[tuple[str, str]]  # each with its answer, or with none

BLANK = "[to be filled in]"
_PEOPLE = {  # each item, and the columns of the subjects sheet that answer it
    "Sex": "sex|gender",
    "Age": "age(_years?|_y)?",
    "Height": "height(_c?m|_in)?",
    "BMI": "bmi(_.*)?",
    "Skin tone": "skin(_?(tone|type|colou?r))?|fitzpatrick(_.*)?",
}
_PREPARATION = (
    "Last meal before the test",
    "Caffeine before the test",
    "Medical screening",
    "Exclusion for medication",
    "Intense activity before the test",
)
_PROTOCOL = (
    "Type of protocol",
    "Context, such as laboratory or free living",
    "Intensities as prescribed",
    "Heart-rate kinetics: steady states and transitions",
)
_RESULTS = [
    ("Pairs, data available, and each device's mean and SD", "See the table interlive_results."),
    ("Mean difference with its SD and SE, and absolute error", "See the table interlive_errors."),
]


def interlive_sheet(
    references: pd.DataFrame, sensors: pd.DataFrame, people: pd.DataFrame, *, epoch_s: float
) -> pd.DataFrame:
    """``people`` has only the columns of the subjects sheet that may be published."""
    count = sensors.subject.nunique()
    described = [(item, _describe(people, count, pattern)) for item, pattern in _PEOPLE.items()]
    sections = {
        "Participants": [("Number", str(count)), *described, ("Sampling method", "")],
        "Preparation": [(item, "") for item in _PREPARATION],
        "Reference": _worn(references),
        "Devices": _worn(sensors),
        "Protocol": [*((item, "") for item in _PROTOCOL), *_activities(references)],
        "Processing": [
            ("Reference", steps.reference_source(references)),
            ("Correction of the reference", steps.reference_correction(references)),
            ("Smoothing of the reference", _smoothing(references)),
            ("Resampling of the devices", steps.resampling(sensors, epoch_s)),
            ("Missing data", steps.missing_data(sensors)),
            ("Epoch", f"{epoch_s:g} s"),
            ("Synchronisation", steps.clocks(sensors, references)),
        ],
        "Results": _RESULTS,
    }
    return INTERLIVE.frame(
        {"section": section, "item": item, "answer": answer or BLANK}
        for section, items in sections.items()
        for item, answer in items
    )


def _describe(people: pd.DataFrame, count: int, pattern: str) -> str:
    columns = [column for column in people.attribute.unique() if re.fullmatch(pattern, column)]
    values = people.value[people.attribute.isin(columns[:1]) & (people.value != "")]
    if values.empty:
        return ""
    unknown = count - len(values)
    lacking = f"; not given for {unknown}" if unknown else ""
    numbers = pd.to_numeric(values.str.replace(",", "."), errors="coerce")
    if numbers.isna().any() or re.match("sex|gender|skin|fitz", columns[0]):
        counts = values.value_counts().sort_index()
        return ", ".join(f"{value}: {times}" for value, times in counts.items()) + lacking
    spread = ""
    if len(numbers) > 1:
        spread = f" (SD {numbers.std():.3g}), {numbers.min():g} to {numbers.max():g}"
    return f"{numbers.mean():.4g}{spread}{lacking}"


def _worn(table: pd.DataFrame) -> Items:
    items = []
    for (device, site), label in device_names(table).items():
        items.append((f"{label}: model and firmware", ""))
        items.append((f"{label}: placement", "" if site == "unspecified" else phrase(site)))
        if "spacing_s" in table:
            own = table[(table.device == device) & (table.site == site)]
            usual = f"{own.spacing_s.median():.3g} s" if own.spacing_s.count() else ""
            by_beat = (own.source == "rr").all()
            items.append((f"{label}: time between readings", "one beat" if by_beat else usual))
    return items


def _activities(references: pd.DataFrame) -> Items:
    return [
        (
            name(activity),
            f"{counted(len(own), 'recording')}, median {own.duration_s.median() / 60:.1f} min; mean"
            f" reference rate {own.mean_bpm.mean():.0f} bpm",
        )
        for activity, own in references.groupby("activity", sort=False)
    ]


def _smoothing(references: pd.DataFrame) -> str:
    if references.source.isin(["hr", "window_hr"]).any():
        return "The mean of each epoch, beyond any smoothing in the rates that it reported."
    return "None beyond the mean of each epoch."
