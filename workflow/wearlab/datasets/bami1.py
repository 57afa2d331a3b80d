"""BAMI-1: three-channel wrist PPG while walking and running on a treadmill."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from wearlab.arrays import GRAVITY
from wearlab.cohort import Item, Signal, Trial
from wearlab.datasets._source import Source
from wearlab.stream import sampled, timed

RATE_HZ = 50.0
IN_VIEW = True
_CHUNG = "Chung 2020 (a neural network, on single-beat labels)", {"all": 1.39}
PUBLISHED_ERRORS = {"spectral_hmm": _CHUNG, "wfpv_viterbi": _CHUNG}
SOURCE = Source(
    title="BAMI-1",
    publisher="Hooseok Lee, Heewon Chung and Jinseok Lee (BAMI Lab, Wonkwang University)",
    citation="H. Lee, H. Chung, J. Lee. Motion artifact cancellation in wearable"
    " photoplethysmography using gyroscope. IEEE Sensors J. 19(3):1166-1175."
    " doi:10.1109/JSEN.2018.2879970",
    terms="Copyrighted; free for academic research that cites the paper. Not an open licence.",
    home="https://github.com/hooseok/BAMI1",
    extent="All 24 subjects, from the authors' own repository.",
    repository="hooseok/BAMI1",
    commit="0471cd253d36e5f63cf6f82f3572f6bb1d002bb0",
    path="BAMI-1/{}".format,
    sums="""
19dec3f56527893f09148e4c632f604189e3f8f503f2d58577be598900998725  Subject_1.mat
5a9d66118b64313d8680da33d0e40b9f8b22ce94b445c75db540f272f3c390b1  Subject_10.mat
f739afe6d8230db56ac22aa54161cb6e4809887c290c29316ee1c53305b24600  Subject_11.mat
4cc6a83e8c3ff4e1a77f44f12cc68d3c9f1c12e11884e3a32fbc1c344ec6036d  Subject_12.mat
2faf6a6dd9ec2f87e38aef4d08996f5550ebaa37741262fe7721b55c4b1d4536  Subject_13.mat
39d91d0a10986cd7f47bb800ca008cd6cf43b8bc8387a5d188dbed4bb716105c  Subject_14.mat
5ceb74cae1fa02902266c7277edcd4fc44c78f9cafd43931e493fafa1feb5a8b  Subject_15.mat
fda5a9683eec3fd1eca4eba816c8e9df5ccaa901c5c317222986920d108da914  Subject_16.mat
41f1e98efdfb79ae0def74104322498a7c5a65f518a28f33d2be90c26dba0403  Subject_17.mat
05b0beb42a7181f10d5b6c9d0339f0a336dbc4e3cf24ffedd19d46dfe4e0b285  Subject_18.mat
0bb49e9a5e68e0d6c015eb08ba426cb6d270f1b71ad7207d400e1c4ad89ff74a  Subject_19.mat
5353df46a03f774b0f905ae06b18b055d14fc502ce1850438ff551dfa0419b70  Subject_2.mat
408bf050af5c4ff2b11f30215629840f4445e6c5d48f7c98865dfe27a538645b  Subject_20.mat
ad1e9a2220d33c931e2e80331489a7af06a58e347dbde5810691d5d77da7dc11  Subject_21.mat
d0b7d84896ffe84a26fabec717f92e609a50718d86d0633baad8d1def0e2317d  Subject_22.mat
e80ee2a3245fa355c4f592179adce7654ea26f8873f1e73290a68da3a7dc3b36  Subject_23.mat
ce5607354fb5b6bc08fb4b47aacbbcfde4847ccc5c674a14fdccacebb5b7259e  Subject_24.mat
4489d01cdd2ca4f029121b7ad13c54a2979c9840faed987109c3c1f49d03afbb  Subject_3.mat
f030de79a5f75f956c4ce26321897490f002eeaa3d7c0b3b32ae0901392f8d12  Subject_4.mat
8b4e654fedd7fe723a802ec3983286249f38a15f86603392112f89fc036cc7a0  Subject_5.mat
39ae6f525fba49c15d0f3bcbdf354b2bcae771efd145388d4725a4443fb993a6  Subject_6.mat
dcb016eafa72948ef635dfcef900bb271e19858bd3da293a413962a5092c27d7  Subject_7.mat
1727bb6346bd14ced5c8c1298a98cd9c6ec0a0cb66948cd61e23d6a675e5b376  Subject_8.mat
1455e4df3d0adbfa4b28cd2a816e534dcdcb8d111c1554cdd40227b3d66ae588  Subject_9.mat
""",
)


def subjects() -> dict[str, list[str]]:
    return {Path(name).stem.split("_")[1].zfill(2): [name] for name in SOURCE.checksums}


def load(folder: Path, subject: str) -> Iterator[Item]:
    from scipy.io import loadmat

    content = loadmat(folder / subjects()[subject][0])
    ppg = content["sigPPG"].T
    acc = (content["sigAcc"].T.astype(float) - 32768) / 4096 * GRAVITY
    # bpmECG rather than the beat times, which hold false and missed beats in subjects 17 to 19.
    beats_s, bpm = content["timeECG"].ravel(), content["bpmECG"].ravel()
    order = np.argsort(beats_s, kind="stable")
    yield Signal("1", "band", "wrist", sampled("ppg", RATE_HZ, ppg, unit="counts"))
    yield Signal("1", "band", "wrist", sampled("acc", RATE_HZ, acc))
    yield Signal("1", "holter", "chest", timed("hr", beats_s[order], bpm[order]), "reference")
    yield Trial("1", "1", "treadmill", 0.0, len(ppg) / RATE_HZ)
