"""The measures joined to the subjects sheet, what each column means, and labelled contrasts."""

import pandas as pd

from wearlab.designs.periods.measures import BY_COLUMN, HEART, MEASURES, TRIAL_MEASURES
from wearlab.text.delimited import numbers

_SOURCES = "ecg, strap_intervals, ppg, device_intervals or device_rate"
_KEYS = [
    ("data", "", "Whether the recordings are real or simulated."),
    ("subject", "", "As in the recordings sheet."),
    ("session", "", "The subject's visit."),
    ("trial", "", "The trial's name. Without trials: day 1, night 2 and so on."),
    ("activity", "", "The trial's phase. Without trials: day or night."),
    ("device", "", "With the site, it names the sensor."),
    ("site", "", "Where the sensor was worn."),
    ("start_s", "s", "From the start of the session's first trial, or else of its recording."),
    ("duration_s", "s", "The length of the period."),
    ("worn_s", "s", "Time with samples in which the sensor was not found to be off the body."),
    ("excluded_s", "s", "Time in which the exclusions sheet leaves out any of its signals."),
    ("beats_edited", "", "The beats that the edits sheet adds, moves or removes."),
]
_BY_CLOCK = [
    ("day", "", "Epochs and days: 1 on the session's first date."),
    ("clock_time", "", "Epochs: the local time at the start."),
    ("weekday", "", "Days: the day of the week."),
    ("timezone", "", "Days: the zone whose clock was used."),
    ("length_h", "h", "Days: 24, unless the clocks changed."),
    ("wear_h", "h", "Days: as worn_s."),
    ("resting_hr_bpm", "bpm", "Days: the 10th percentile of heart rate over still 5 min periods."),
    ("night_hr_bpm", "bpm", "Days: heart rate in the night that ends on this day."),
    ("night_rmssd_ms", "ms", "Days: RMSSD in that night."),
]


def with_sheet(measures: pd.DataFrame, sheet: pd.DataFrame) -> pd.DataFrame:
    for attribute, name in _names(sheet).items():
        values = sheet[sheet.attribute == attribute].set_index("subject").value
        measures[name] = measures.subject.map(_typed(values))
    return measures


def dictionary(sheet: pd.DataFrame) -> pd.DataFrame:
    rows = [*_KEYS, *((m.column, m.unit, f"{m.label}. {m.definition}") for m in MEASURES)]
    for stem, column in ((measure.stem, measure.column) for measure in MEASURES):
        rows.append((f"{stem}_coverage", "0 to 1", f"The share of the period usable for {column}."))
    rows += [(f"{m.stem}_source", "", f"The signal behind {m.column}: {_SOURCES}.") for m in HEART]
    rows += [(f"{m.stem}_reason", "", f"Why {m.column} is missing.") for m in MEASURES]
    rows += [(name, "", f"'{own}' in the subjects sheet.") for own, name in _names(sheet).items()]
    rows += _BY_CLOCK
    for stem in ("resting_hr", "night_hr", "night_rmssd"):
        rows += [
            (f"{stem}_{part}", "", f"Days: as hr_{part}.")
            for part in ("coverage", "source", "reason")
        ]
    return pd.DataFrame(rows, columns=["column", "unit", "meaning"])


def contrasts(tests: pd.DataFrame) -> pd.DataFrame:
    contrast = tests.phase + " less " + tests.other
    return tests.assign(contrast=contrast, quantity=_quantities(tests), n=tests.subjects)


def group_contrasts(tests: pd.DataFrame) -> pd.DataFrame:
    contrast = tests.phase + ": " + tests.group + " less " + tests.other
    sizes = tests.subjects.astype(str) + ", " + tests.other_subjects.astype(str)
    return tests.assign(contrast=contrast, quantity=_quantities(tests), n=sizes)


def _quantities(tests: pd.DataFrame) -> list[str]:
    """Each measure with the unit of its difference, so that a row says when it is in percent."""
    return [
        f"{BY_COLUMN[measure].label} ({unit})"
        for measure, unit in zip(tests.measure, tests.unit, strict=True)
    ]


def _names(sheet: pd.DataFrame) -> dict[str, str]:
    """A column whose name is taken gets ``subject_`` before it. File names are never shown."""
    attributes = [name for name in sheet.attribute.unique() if name not in ("subject", "file")]
    ours = {*TRIAL_MEASURES.columns, "data"}
    names: dict[str, str] = {}
    for attribute in attributes:
        name = attribute
        while name in {*ours, *names.values()} or (name != attribute and name in attributes):
            name = f"subject_{name}"
        names[attribute] = name
    return names


def _typed(values: pd.Series) -> pd.Series:
    """Numbers as numbers, since text that opens with a minus is escaped. Codes like 007 stay."""
    given = values[~values.isin(["", "NA"])]
    if given.empty or not given.str.fullmatch(r"[-+]?(0|[1-9]\d{0,14})([.,]\d+)?").all():
        return values
    parsed = pd.Series(numbers(given), given.index)
    return parsed.astype("Int64") if (parsed % 1 == 0).all() else parsed
