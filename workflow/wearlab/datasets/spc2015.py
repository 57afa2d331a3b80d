"""IEEE Signal Processing Cup 2015: wrist PPG while running, boxing and doing arm exercises."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from wearlab.arrays import GRAVITY
from wearlab.cohort import Item, Signal, Trial
from wearlab.datasets._source import Source
from wearlab.stream import sampled, timed

RATE_HZ = 125.0


def _path(name: str) -> str:
    if name.startswith(("True_", "BPM_")):
        return f"all_data/TestData/TrueBPM/{name}"
    return f"all_data/{'Training_data' if '_TYPE' in name else 'TestData'}/{name}"


SOURCE = Source(
    title="SPC-2015",
    publisher="Zhilin Zhang and colleagues",
    citation="Z. Zhang, Z. Pi, B. Liu. TROIKA: a general framework for heart rate monitoring using"
    " wrist-type photoplethysmographic signals during intensive physical exercise. IEEE Trans."
    " Biomed. Eng. 62(2):522-531, 2015. doi:10.1109/TBME.2014.2359372",
    terms="Copyrighted; free for academic research that cites the paper. Not an open licence.",
    home="https://sites.google.com/site/researchbyzhang/ieeespcup2015",
    extent="All 23 recordings, from a third party's copy.",
    repository="max23dame0/WFPV_OVD_PISC",
    commit="4f5d57ae1af7c05f4b40a1f11ae1597d27e7eca1",
    path=_path,
    sums="""
d64a6b920ba21c601aaed87c376fd0731eb6948ade0e9e5048dbb8bbb22b487a  BPM_S04_T01.mat
1efd5eff52d6302d7a70c92e4260a7e03b9d4b3baf327e6f09f5f411f841502b  DATA_01_TYPE01.mat
af8c5acfdc3304b62231da8bafae7e3c076a18f730525e03b8f4bea2eb2510ec  DATA_01_TYPE01_BPMtrace.mat
3ea010b00a127c9162a1aa7029eba4fc000aff4f74b0b3ab15f17f5e3f38c06e  DATA_02_TYPE02.mat
66f486fb4b1424cc0261b2d40cfd95833e5a08350a7c34785e4e01839a751da2  DATA_02_TYPE02_BPMtrace.mat
367090eccfeb0d263fde44567487faebe04044f7900aa6d38c76f94682e62bbd  DATA_03_TYPE02.mat
14c6ecc4b7fd1b795320527c171eace70858e9954e79f1e6eecd16492324da60  DATA_03_TYPE02_BPMtrace.mat
c5abbeb804c8c56f78ab0d99d56640ffec3c1693a94003f55bb4e8ec1da4eef4  DATA_04_TYPE02.mat
8763cb1d38e1cdbc10b2618110738c29ab1ddd43cf9a25bc342af3c1c8cec78e  DATA_04_TYPE02_BPMtrace.mat
fd5f20105ea8b59c6a0e46990df5a82b5d780b6298be032401b67fdbf9e1e86d  DATA_05_TYPE02.mat
78df991fdf57bd1ed01f95a089121c5a4b8da1fc586f813d53883e5a8c2aabda  DATA_05_TYPE02_BPMtrace.mat
ad290fc67ebd1212723401b008143ad1bda81200ce468f30ed3f517e19a6cc18  DATA_06_TYPE02.mat
942bd7dde6a9d2979dccdc4813075ebae5428ec070be0fa7ed040f798739c591  DATA_06_TYPE02_BPMtrace.mat
27443d6ab16103ddeacc589ea292af648e0e0fe3639a96f723010be2243a31c1  DATA_07_TYPE02.mat
a4addca8b65a95f0b69247a5417d358a78ad4494b794b073f14ca927207da1df  DATA_07_TYPE02_BPMtrace.mat
4b4ee64d58a4a279b4b0ba1dd722be06bc39b2fef31712538d9dec3e2854b8e0  DATA_08_TYPE02.mat
7e940964ef57ffa5cde7edbb6f1fef525d8352845ad1d4e0cf61f116710d8074  DATA_08_TYPE02_BPMtrace.mat
88c750b531da19e78a1ade37221e95ca26d41f106820da434e3383edd94fe474  DATA_09_TYPE02.mat
dde501cbdc26e028cf843bc6accaa871bf83c784a8f8d0339079bad26de88150  DATA_09_TYPE02_BPMtrace.mat
22892db766b5491c5df724697deecdccb1b53a42813793fc82c7d014330238a9  DATA_10_TYPE02.mat
bb04fc9f26fc518e5e9ae6fe348b83b14aa1a4ab1b31623a996fe8b577037080  DATA_10_TYPE02_BPMtrace.mat
d36dce46628593f7aef76dc6b8c7cead46c0585815ca72d8a9801ba2674f02f0  DATA_11_TYPE02.mat
12e3a2262029af27f5f9c23c5f6922df1a52b38309924a299f1f3c9212c3be31  DATA_11_TYPE02_BPMtrace.mat
3971d5b17b62a2da9d9c4631ff0dc7502dd44df16c0680e2091920bbb839b214  DATA_12_TYPE02.mat
670a1271b50c6bc09a820a0ec04d59c7193c317e03bd0afe3e2599824fa9caa4  DATA_12_TYPE02_BPMtrace.mat
514f487a20fd2ffdb870d2943f164b7f47d2d8f1e6e7e44a2bafb74c777bece0  DATA_S04_T01.mat
c5b5bd5d12d591559bcb3d215f47b830fc761a96d1c2228ab3778d8d248ac739  TEST_S01_T01.mat
6638874ba7e59fc70e1b192ef15609403fc283955f499fabc4e9c46329464406  TEST_S02_T01.mat
a9e4c44ead12e1d1127ef97f33a6f392521ea82e84ba7a424f6dcd57f48186ee  TEST_S02_T02.mat
5d977a10a5d0b8cbba111800ea3262c506dfc7ab84535f34f5fdcce07ac2114d  TEST_S03_T02.mat
0fee63678f600f7dd381f2e772522d761b3901302945afb1d82c1caf89403e8d  TEST_S04_T02.mat
7b76640d748c83f46c3ead193b4ba1ed7861d7c91589d171ecf9aebd6fe0e375  TEST_S05_T02.mat
401b529e5e07250c855d653db45bfb4b1b68209f82ffe6c0f673ce16478ec936  TEST_S06_T01.mat
2e42bc8a6793fb766e138239b42aec53f1031734a918e55a1d37018a83b0d71c  TEST_S06_T02.mat
b6271f456783b52a148b38f6d98ba1cbe1e17af65adf5d05ad8084d9fbfe856c  TEST_S07_T02.mat
d643954b483dd4f2a2c05965edc178e86315eebe59e004e2507c5d20ad34616d  TEST_S08_T01.mat
c58fb00f83212a49c85a8421b975bb94a18b1a18420e20f961c18eff77e92c31  True_S01_T01.mat
ac9defad15aa5be1b826795cc7585e0dd34b84a9e80c8815139edfbf445bef4e  True_S02_T01.mat
0d0d7dfb0cf6120a8a2cf368fd0a47440292ddfba0499038cca948edbb046520  True_S02_T02.mat
60164516d42de46b9418497064ed70bc64dd65b530688cd6b5df88eca7abc6a6  True_S03_T02.mat
6416e1e92975775cb871cebfdd4376eec8d542d988c4e4b781634fea8bc7a895  True_S04_T02.mat
25f2b9e57dff4164da1a722fd8ef92b0e20acb950808944a13c3ec427f918f72  True_S05_T02.mat
557bb76ef84b493b1a7aa317a253f785d6b1d335372977c3fc762ab0006a50ae  True_S06_T01.mat
a9dd94b371c2798fdc7e1390c9eaece961cb2b4160cf00e9ab21a01b8f3dcff6  True_S06_T02.mat
7a6f5a99da29fc556ac3c3370bf8aa850801b513f4dafefc4f789994e2e1c717  True_S07_T02.mat
f115fb60ee7f68047a9410c5a1efcf75558b1cd759ab941a515674dfdc43e893  True_S08_T01.mat
""",
)


def recordings() -> list[str]:
    """The recordings in the order that papers number them, 1 to 23."""
    stems = [name.removesuffix(".mat") for name in SOURCE.checksums]
    return sorted(s for s in stems if s.startswith(("DATA", "TEST")) and "BPM" not in s)


def subjects() -> dict[str, list[str]]:
    files: dict[str, list[str]] = {}
    for recording in recordings():
        files.setdefault(_subject(recording), []).extend([f"{recording}.mat", _labels(recording)])
    return files


def load(folder: Path, subject: str) -> Iterator[Item]:
    from scipy.io import loadmat

    for name in (name for name in recordings() if _subject(name) == subject):
        rows = loadmat(folder / f"{name}.mat")["sig"].T
        labels_bpm = loadmat(folder / _labels(name))["BPM0"].ravel()
        centres_s = 4.0 + 2.0 * np.arange(len(labels_bpm))
        yield Signal(name, "band", "wrist", sampled("ppg", RATE_HZ, rows[:, -5:-3], unit="counts"))
        yield Signal(name, "band", "wrist", sampled("acc", RATE_HZ, rows[:, -3:] * GRAVITY))
        yield Signal(name, "ecg", "chest", timed("window_hr", centres_s, labels_bpm), "reference")
        activity = "treadmill" if "TYPE" in name else "boxing" if "T02" in name else "arm exercise"
        yield Trial(name, "1", activity, 0.0, len(rows) / RATE_HZ)


def _subject(recording: str) -> str:
    """Recordings 13 to 23 come from eight people, S01 to S08; three of them appear twice."""
    number = recording.split("_")[1]
    return number if number.startswith("S") else f"T{number}"


def _labels(recording: str) -> str:
    if "TYPE" in recording:
        return f"{recording}_BPMtrace.mat"
    return recording.replace("TEST", "True").replace("DATA", "BPM") + ".mat"


IN_VIEW = True
SUBSETS = {"first 12": recordings()[:12], "22": recordings()[:12] + recordings()[13:]}
_ONLINE = "Temko 2017", {"first 12": 1.02, "22": 1.90, "all 23": 1.97}
_OFFLINE = "Temko 2017", {"first 12": 0.65, "22": 1.31, "all 23": 1.37}
PUBLISHED_ERRORS = {
    "wfpv_replication": _ONLINE,
    "wfpv_60_180": _ONLINE,
    "wfpv": _ONLINE,
    "wfpv_viterbi_replication": _OFFLINE,
    "wfpv_viterbi_60_180": _OFFLINE,
    "wfpv_viterbi": _OFFLINE,
    "spectral_hmm": _OFFLINE,
    "spectral_hmm_causal": _ONLINE,
}
