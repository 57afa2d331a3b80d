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
    terms="The copy states none; PhysioNet distributes the set under ODC-By 1.0.",
    home="https://physionet.org/content/mitdb/1.0.0/",
    extent="5 of 48 records, four of them hard ones, from a third party's copy.",
    repository="lxysl/mit-bih_ecg_recognition",
    commit="6a1964c07733d59765334bb4cc28660254810a60",
    path="ecg_data/{}".format,
    sums="""
8d8a5349fb16638ebbf649f1779d12e96d91b736b2aafe59db43719ae583d471  100.atr
b2ea3c250e56e48f4b7b90697832b8ecd1afa1e0bb31f2dcfea4ed6e1075a639  100.dat
db882392a66ccc4dee10104082cffa1a6f7fd9dd7d55c281c8345b3c7b9a2a6f  100.hea
278d534c1ad952a6d41db963b6b2b00be070d8dd5fa66545caa5c18edcc36497  105.atr
fcd0153dfea69c749194bb73de7db124588857cfa2f6aecb72754894c8afde02  105.dat
0546efab08d52d00de1924f8c49180b9730bb0b89d40affdfe748de1afc66ad8  105.hea
ea227008ac3bc4ada87807117909e77ae0643d5a8bc09f32b9096a35f140cbf3  108.atr
229a4ef62679dc5c6ea781bfbaec2bd784151fc9f9517f4cdecd533a9431eb20  108.dat
2cb0924c50f6e1a5b48c77150cc4da07831ca0eb93d1d5f0a13341b834832c69  108.hea
2573f948e54a538983a44bf946e3e61cdda60e898b4c65ca8559b57c4877c706  203.atr
5ba7d2237fc838438efd8bb0a3baeffc5de2e70c76e3ab7e401e811ad82f43e0  203.dat
5a1c8fead3de629bd15a64deeceab18c4f9b6a2ed480aa623094474792d2aba0  203.hea
cceb64d68033a277d2d5669458d49258295102dd3e20614a0ca7d63b67009404  207.atr
139f99250366fbf347cba4d8ea1fbe788f98cb1b93b70f50ccba70122d908605  207.dat
8b6fc3cbf71ccdf871109506af8ab664dde64c8a35d3bab43f8ace9dc7bd0a2b  207.hea
""",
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
