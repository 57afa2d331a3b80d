"""PADS, in a third party's derivative: a watch on each wrist in Parkinson's disease.

Only the gyroscope is read, because the copy's detrending removed most of the acceleration.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from wearlab.cohort import Attribute, Item, Signal, Trial
from wearlab.datasets._source import Source
from wearlab.stream import timed

RATE_HZ = 100.0
_SAMPLES = 976
_TASK_STEP_S = 20.0  # the real pauses are unknown; a gap keeps filters from joining two tasks
_WRISTS = {"left_wrist": "LeftWrist", "right_wrist": "RightWrist"}
_TABLES = (
    "https://raw.githubusercontent.com/rajeshwariananth/pads-parkinsons-disease/"
    "496b7b56ff9b4f5ac5587167095b7788e5b81720/pads_cleaned_csv"
)


def _path(name: str) -> str:
    return f"{_TABLES if name.endswith('.csv') else 'timenew1_preprocessed_pads_132ch'}/{name}"


PUBLISHED_SCORE = "balanced accuracy 0.91 (Varghese 2024; whole set, with questionnaire)"
SOURCE = Source(
    title="PADS (third-party derivative)",
    publisher="University Hospital Münster",
    citation="Varghese, Brenner, Fujarski, van Alen, Plagwitz, Warnecke. Machine Learning in the"
    " Parkinson's disease smartwatch (PADS) dataset. npj Parkinson's Disease 10, 9 (2024)."
    " Data: doi:10.13026/m0w9-zx22",
    terms="CC BY-NC-SA 4.0, by a second-hand account of the PhysioNet page.",
    home="https://physionet.org/content/parkinsons-disease-smartwatch/1.0.0/",
    extent="The gyroscope of 20 patients and 20 controls, of 469 people. Not the official files:"
    " a third party's derivative, with tables from `rajeshwariananth/pads-parkinsons-disease`.",
    repository="vallakkivasisht/Early-Detection-of-Parkinsons-PADS-Dataset-",
    commit="a895ff827f12ec6ebd7c58f488945118c5f34d76",
    path=_path,
    sums="""
d703b1aba99055c26cc1a09958d290f5b9bbfc04dd1a15ab2e4aac4a546ce7c3  001_ml.bin
e74eb54059791ad803835fff91e357891f657fc588a20f976c714730d38ce44c  003_ml.bin
a804489325b5f6fe758e4d23d200907337035d531c1732e22f942ddf909c1ffa  004_ml.bin
953cea4c6e3ab75b740295e8051ec310c4fa9c46a03c1e6ff158675efdaef1f6  005_ml.bin
66290842cbe91b50b20cd94f841224bb60ebda4f3d7c21390b73cb3e49faf102  006_ml.bin
ee63c4151551e12a3199861f47c4430f80b5682a0c12c8eea0df256c511d8a2f  008_ml.bin
1677df82aac2a9724b1e740b788c1c155f95fc71206e7c1979f652dd4e9c8eaa  009_ml.bin
0040c0d799c3165c8562de7cdc8d24efea2b535e5ab31a77151d3512b2a7f166  010_ml.bin
269c4f90a3f3fa092800c4b4fbaadbf8370f52a6787dc5dc70ec69598732b618  012_ml.bin
e4b56e9c969963b0baa887ab2468a8839afbf84f89ca6dafafc337aeee884e1e  013_ml.bin
6c6295ed31606c9f4a0ce7403e703d34e03fc44195f0addfb0c6a84fa7ea81ed  014_ml.bin
b48128695a638a810946a07c0713719a4d0f91c1b954f8a479b6b048da7c742e  019_ml.bin
110d19b6d948c1828addc1e4894d0b3225accaaf0bd6a2514822017ffd11300d  020_ml.bin
8547266a06565042dc21728868db78b10e525250af331a69071c458e2fa4016c  021_ml.bin
d50b6c40dfd115e4c463644a488cc9bcc46261510585c6bc5140b253c001d3eb  022_ml.bin
138f8ca5bd38c53def899d67bfe97294256c8d217a3d40fc205eeb594e3cff6b  025_ml.bin
96c87b212d15aa024175d42b8862b13304d4a3e18f3add61eb3e2d0b431c4573  026_ml.bin
0533d4428937b6b6bfd15eeaf0739b7a0ff4e3986e0a7eaca00109b65e0527cd  027_ml.bin
6f113bb23f21773ab1531e128c04048f912103c35634f35ce47908ad8341cd1f  028_ml.bin
94cad04b00c4a34441aea8c9426734179f1ed0c035cd657f7702e64e0b9159c8  029_ml.bin
5cbd1112a21471f55ab9858f62d1f2edbc2011503fa6e1e77f4d091bcdb8686b  030_ml.bin
87c052530c06b5e65dbea29883b1b147a74dc945fb648605cc590a06c5f80fee  031_ml.bin
848b0d7ec9125216fe8f07febc2a007bf013647b24c15c06c988a9e2c824e6ae  033_ml.bin
d8e83640fdf58533da3824512b1ff3e3b30c0e161166394865400bc7e83ee90d  034_ml.bin
99f9009c35fe2784b6f20c72b42113d3868217825b103b2fea537316c77ca522  038_ml.bin
af223aa05fe68a099f1b3ab0d50cf89eb6b436984e5d8174f62fe822462041ec  045_ml.bin
f463e33cc4b410a30c93201c6b7ad8881345870525784ccd1ec0395ba0163378  046_ml.bin
8935ae5776ce3b4810133c239dc4b2c34db17560ec14bacc1c247a7d1405eb8f  052_ml.bin
cf444eaf55664d030e211231820a55d63d68f6bfec5dabd50156bfcfa45db730  054_ml.bin
26631e25df5e676ee80a354221b8ca99e903eda81a611bc7e29b10d2cc560eb2  062_ml.bin
e787b9d45df926365efbad7183ea069fc16bd2f0641ede0915164cc621906ea7  078_ml.bin
83995de25abede57f0e09456d022272efb1b5f33fa39b62594426c62eec1e954  080_ml.bin
fa0eb9bf5fc61fd02f62c28543a4dbb6dc6c919a4e6b9a6f188a9eff5a91a1fc  081_ml.bin
21d79ddac2d49dc6df82996850de9aaa6b12b944760dc417b316113a4210e89f  084_ml.bin
195742b6e8d30af34c87595e41e1ae9bfe0bc3ac5765c49bd293ac1e4fc53436  097_ml.bin
4faec24bb7783d23123483a14bdd7ee5e75601fc2a6ddac2e9d79bf609abf9f3  101_ml.bin
6bc2e33d7cae4f197383279e1c93b96f42e288d3f89af2a73628f71da9c4f3a5  108_ml.bin
3493b431b6e3f7304bfb3397d789ec3b438d27dce214b1a07c7bfa7e80b20b5b  121_ml.bin
b492957dc6dede3b84b142454cce47c7c1c2b2d4547b43fe06e386461ab4ab79  132_ml.bin
d108fd020b5fabc6f5bba228cb96a2af4eed721e7b7583e6747c7fd5b0421765  134_ml.bin
63802afa782ef6909f854d53085005328533badf0f701fb91f2d649a8bb4f540  channel_names.txt
fc653b77bcef4ad03642b0aef2444902a6213b6fab4b168e49d2de51cfabd245  patients.csv
2dcde6b98525807ed011c7cff2ac6535f078c75cc8c1aa91b80f9120f45f32f1  questionnaire_summary.csv
""",
)


def subjects() -> dict[str, list[str]]:
    own = [name for name in SOURCE.checksums if name.endswith("_ml.bin")]
    shared = [name for name in SOURCE.checksums if name not in own]
    return {name.removesuffix("_ml.bin"): [*shared, name] for name in own}


def load(folder: Path, subject: str) -> Iterator[Item]:
    person = _row(folder / "patients.csv", subject)
    yield Attribute("diagnosis", {"Parkinson's": "yes", "Healthy": "no"}[person["condition"]])
    yield Attribute("sex", person["gender"])
    yield Attribute("age", person["current_age"])
    answers = _row(folder / "questionnaire_summary.csv", subject)
    yield Attribute("nonmotor_symptoms", answers["yes_answers"])

    names = (folder / "channel_names.txt").read_text(encoding="utf-8").split()
    table = np.fromfile(folder / f"{subject}_ml.bin", "<f4").reshape(len(names), _SAMPLES)
    rows = dict(zip(names, table, strict=True))
    tasks = list(dict.fromkeys(name.split("_")[0] for name in names))
    starts_s = np.arange(len(tasks)) * _TASK_STEP_S
    time_s = starts_s[:, None] + np.arange(_SAMPLES) / RATE_HZ
    for site, wrist in _WRISTS.items():
        gyro = np.hstack([[rows[f"{t}_{wrist}_Gyroscope_{axis}"] for axis in "XYZ"] for t in tasks])
        yield Signal("1", "apple_watch", site, timed("gyro", time_s, gyro.T))
    for task, start_s in zip(tasks, starts_s.tolist(), strict=True):
        yield Trial("1", task, task, start_s, start_s + _SAMPLES / RATE_HZ)


def _row(path: Path, subject: str) -> dict[str, str]:
    table = pd.read_csv(path, dtype=str, index_col="patient_id")
    return {column: str(table.at[subject, column]) for column in table.columns}
