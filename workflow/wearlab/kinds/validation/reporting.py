"""The methods paragraph and INTERLIVE's sheet. They say only what the run knows."""

import re
from dataclasses import dataclass

import pandas as pd

from wearlab import __version__
from wearlab.designs.rows import Row
from wearlab.kinds import Settings
from wearlab.kinds.validation.lag import EARLIEST_S, LATEST_S
from wearlab.kinds.validation.names import device_names
from wearlab.kinds.validation.tables import ALL, DEVICE
from wearlab.publish.names import sensor
from wearlab.publish.words import counted, listed
from wearlab.stats.subjects import FEWEST_SUBJECTS

BLANK = "[to be filled in]"
_PEOPLE = {  # each item, and the columns of the subjects sheet that answer it
    "Sex": "sex|gender",
    "Age": "age(_years?|_y)?",
    "Height": "height(_c?m|_in)?",
    "BMI": "bmi(_.*)?",
    "Skin tone": "skin(_?(tone|type|colou?r))?|fitzpatrick(_.*)?",
}
_SOURCES = {
    "beats": "marked beats",
    "rr": "beat intervals",
    "ecg": "beats found in the ECG after Pan and Tompkins (1985)",
    "hr": "reported heart rates",
}
_CLOCKS = {
    "trusted": "taken as recorded",
    "stated": "corrected by a stated offset",
    "estimated": "aligned by cross-correlation of the signals",
}


@dataclass(frozen=True)
class Run:
    scores: pd.DataFrame
    rmssd: pd.DataFrame
    references: pd.DataFrame
    sensors: pd.DataFrame
    people: pd.DataFrame
    settings: Settings


def methods_paragraph(run: Run) -> list[Row]:
    parts = {
        "Design": _design(run),
        "Reference": f"{_reference(run)} {_correction(run)}",
        "Clocks": _clocks(run),
        "Epochs": _epochs(run),
        "Error": _error(run),
        "Agreement": _agreement(run),
        "Lag": f"Each device's lag was the shift of the reference, from {EARLIEST_S} to {LATEST_S}"
        " s, that minimised the spread of the differences, and is given only where that minimum"
        " was distinct. The error without lag used "
        + ("the other participants' lag." if _people(run) > 1 else "the lag of the same data."),
        "Comparisons": _comparisons(run),
        "RMSSD": "RMSSD was computed from successive normal intervals, in windows of about 5"
        " minutes or over whole shorter trials, where such intervals covered at least half of the"
        " window." * bool(len(run.rmssd)),
        "Software": f"The analysis used wearlab {__version__}.",
    }
    return [{"topic": topic, "text": text.strip()} for topic, text in parts.items() if text]


def interlive_sheet(run: Run) -> list[Row]:
    people = [(item, _describe(run, pattern)) for item, pattern in _PEOPLE.items()]
    sections = {
        "Participants": [("Number", str(_people(run))), *people],
        "Reference": _worn(run.references),
        "Devices": _worn(run.sensors),
        "Protocol": [*_activities(run), ("Intensities as prescribed", "")],
        "Processing": [
            ("Reference", _reference(run)),
            ("Correction of the reference", _correction(run)),
            ("Smoothing of the reference", "None beyond the mean of each epoch."),
            ("Resampling of the devices", _epochs(run)),
            ("Epoch", f"{run.settings['epoch_s']:g} s"),
            ("Synchronisation", _clocks(run)),
        ],
        "Results": [("For each activity", "See the table interlive_results.")],
    }
    return [
        {"section": section, "item": item, "answer": answer or BLANK}
        for section, items in sections.items()
        for item, answer in items
    ]


def _people(run: Run) -> int:
    return run.sensors.subject.nunique()


def _placed(table: pd.DataFrame) -> str:
    worn = table[DEVICE].drop_duplicates().to_numpy()
    return listed(sensor(device, site) for device, site in worn)


def _design(run: Run) -> str:
    trials, activities = len(run.references), run.references.activity.nunique()
    return (
        f"Heart rates reported by {_placed(run.sensors)} were compared with those of"
        f" {_placed(run.references)} in {counted(_people(run), 'participant')}, over"
        f" {counted(trials, 'trial')}{f' of {activities} activities' * (activities > 1)}"
        f" ({run.references.duration_s.sum() / 60:,.0f} minutes in all)."
    )


def _reference(run: Run) -> str:
    counts = run.references.source.value_counts().sort_index()
    sources = [
        _SOURCES[str(source)] + f" ({counted(count, 'trial')})" * (len(counts) > 1)
        for source, count in counts.items()
    ]
    return f"The reference rate came from its {listed(sources)}."


def _correction(run: Run) -> str:
    sums = run.references.sum(numeric_only=True).astype(int)
    lost = f"{sums.epochs_left_out:,} of {sums.epochs:,} epochs had no reference and were left out."
    lost = lost if sums.epochs_left_out else f"all {sums.epochs:,} epochs had a reference."
    if not sums.intervals:
        return f"Without intervals, its missed beats could not be checked; {lost}"
    return (
        "Intervals beside a missed, extra or premature beat were flagged and left out"
        f" ({sums.flagged_intervals:,} of {sums.intervals:,}). An epoch's rate was 60 over the"
        f" mean of the remaining intervals, if they covered half of it; {lost}"
    )


def _clocks(run: Run) -> str:
    both = pd.concat([table[[*DEVICE, "clock"]] for table in (run.sensors, run.references)])
    names = device_names(both)
    if set(both.clock) == {"trusted"}:
        return "All clocks were taken as recorded."
    clauses = [
        f"{_CLOCKS[str(status)]} for {listed(names[key] for key in device_names(own))}"
        for status, own in both.groupby("clock")
    ]
    return f"Clocks were {', and '.join(clauses)}."


def _epochs(run: Run) -> str:
    names = device_names(run.sensors)
    derived = listed(names[key] for key in device_names(run.sensors[run.sensors.source == "rr"]))
    return (
        f"Readings were averaged in consecutive epochs of {run.settings['epoch_s']:g} s. Zeros and"
        " invalid readings were discarded, and nothing was interpolated or carried forward. An"
        " epoch without a reading counted as missing, unless it lay between two readings at the"
        " device's usual spacing."
    ) + f" The rates of {derived} were computed from reported intervals." * bool(derived)


def _error(run: Run) -> str:
    return (
        "Each trial weighed the same. We report the mean absolute error and the mean absolute"
        f" percentage error, for which the limit was {run.settings['mape_limit_pct']:g}%."
    )


def _agreement(run: Run) -> str:
    intervals = (
        "Confidence intervals (95%) were computed across participants; those of the limits follow"
        " Zou (2013), with Satterthwaite's degrees of freedom within participants to allow for"
        " correlated epochs."
        if run.scores.subjects.max() >= FEWEST_SUBJECTS
        else f"With fewer than {FEWEST_SUBJECTS} participants, no confidence intervals are given."
    )
    return (
        "Agreement was described by the bias and 95% limits of agreement for repeated measures"
        " (Bland and Altman 2007), the slope of the difference on the reference within"
        " participants, the concordance correlation (Lin 1989), and the intraclass correlation of"
        f" absolute agreement. {intervals}"
    )


def _comparisons(run: Run) -> str:
    if (run.scores.level == ALL).sum() < 2:
        return ""
    tested = ", by a sign-flip test across participants with Holm's correction"
    return (
        "Devices were compared in pairs on the epochs that both answered"
        f"{tested if _people(run) >= FEWEST_SUBJECTS else ', without a test'}."
    )


def _describe(run: Run, pattern: str) -> str:
    columns = [name for name in run.people.attribute.unique() if re.fullmatch(pattern, name)]
    values = run.people.value[run.people.attribute.isin(columns[:1]) & (run.people.value != "")]
    if values.empty:
        return ""
    unknown = _people(run) - len(values)
    lacking = f"; not given for {unknown}" if unknown else ""
    numbers = pd.to_numeric(values.str.replace(",", "."), errors="coerce")
    if numbers.isna().any() or re.match("sex|gender|skin|fitz", columns[0]):
        counts = values.value_counts().sort_index()
        return ", ".join(f"{value}: {count}" for value, count in counts.items()) + lacking
    spread = f" (SD {numbers.std():.3g}), {numbers.min():g} to {numbers.max():g}"
    return f"{numbers.mean():.4g}{spread * (len(numbers) > 1)}{lacking}"


def _worn(table: pd.DataFrame) -> list[tuple[str, str]]:
    items = []
    for (device, site), name in device_names(table).items():
        items.append((f"{name}: model and firmware", ""))
        items.append((f"{name}: placement", "" if site == "unspecified" else site))
        if "spacing_s" in table:
            own = table[(table.device == device) & (table.site == site)]
            usual = f"{own.spacing_s.median():.3g} s" if own.spacing_s.count() else ""
            by_beat = (own.source == "rr").all()
            items.append((f"{name}: time between readings", "one beat" if by_beat else usual))
    return items


def _activities(run: Run) -> list[tuple[str, str]]:
    return [
        (
            str(activity),
            f"{counted(len(own), 'trial')}, median {own.duration_s.median() / 60:.1f} min; mean"
            f" reference rate {own.mean_bpm.mean():.0f} bpm",
        )
        for activity, own in run.references.groupby("activity", sort=False)
    ]
