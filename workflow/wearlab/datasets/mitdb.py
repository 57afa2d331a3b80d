"""MIT-BIH Arrhythmia Database: ambulatory ECG with cardiologists' beat annotations."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from wearlab.cohort import Item, Signal, Trial
from wearlab.datasets._source import Source
from wearlab.stream import sampled, timed

_BEAT_SYMBOLS = list("NLRBAaJSVrFejnE/fQ")

SOURCE = Source(
    title="MIT-BIH Arrhythmia",
    publisher="Beth Israel Hospital, Boston, whose cardiologists annotated the beats; PhysioNet",
    citation="G. B. Moody, R. G. Mark. The impact of the MIT-BIH Arrhythmia Database. IEEE Eng."
    " Med. Biol. 20(3):45-50, 2001. Goldberger et al., Circulation 101(23):e215, 2000",
    references="moody2001 goldberger2000",
    terms="The copy states none; PhysioNet distributes the set under ODC-By 1.0.",
    home="https://physionet.org/content/mitdb/1.0.0/",
    extent="5 of 48 records, four of them hard ones, from a third party's copy.",
    repository="lxysl/mit-bih_ecg_recognition",
    commit="6a1964c07733d59765334bb4cc28660254810a60",
    path="ecg_data/{}".format,
    sums=Path(__file__).with_suffix(".sha256"),
)


def subjects() -> dict[str, list[str]]:
    records = sorted({Path(name).stem for name in SOURCE.checksums})
    return {record: [f"{record}.{end}" for end in ("hea", "dat", "atr")] for record in records}


def load(folder: Path, subject: str) -> Iterator[Item]:
    import wfdb

    record = wfdb.rdrecord(str(folder / subject))
    marks = wfdb.rdann(str(folder / subject), "atr")
    time_s, symbols = marks.sample / record.fs, np.array(marks.symbol)
    is_beat = np.isin(symbols, _BEAT_SYMBOLS)
    ecg = sampled("ecg", record.fs, record.p_signal * 1e-3, tuple(record.sig_name))
    beats = timed("beats", time_s[is_beat], symbols[is_beat] == "N", ("normal",))
    yield Signal("1", "holter", "chest", ecg)
    yield Signal("1", "holter", "chest", beats, "reference")
    # Ventricular flutter has no beats to find, so scores skip it, as is customary.
    opens_s, closes_s = time_s[symbols == "["], time_s[symbols == "]"]
    if len(opens_s):
        flutter = timed("unscored", opens_s, closes_s - opens_s, ("duration",), "s")
        yield Signal("1", "holter", "chest", flutter)
    yield Trial("1", "1", "ambulatory", 0.0, record.sig_len / record.fs)
