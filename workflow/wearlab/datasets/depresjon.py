"""Depresjon: weeks of wrist activity counts from people with depression and from controls."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from wearlab.cohort import Attribute, Item, Signal, Trial
from wearlab.datasets._source import Source
from wearlab.stream import timed

PUBLISHED_SCORE = "F1 0.73, MCC 0.44 (Garcia-Ceja 2018)"
SOURCE = Source(
    title="Depresjon",
    publisher="A Norwegian study of motor activity, published by Simula",
    citation="Garcia-Ceja, Riegler, Jakobsen, Torresen, Nordgreen, Oedegaard, Fasmer. Depresjon:"
    " A Motor Activity Database of Depression Episodes in Unipolar and Bipolar Patients."
    " MMSys 2018. doi:10.1145/3204949.3208125",
    terms="Any paper that reports results must cite the study. No licence is named.",
    home="https://datasets.simula.no/depresjon/",
    extent="All 23 patients and 32 controls, from a third party's copy that was not compared"
    " with Simula's archive.",
    repository="ruplsingh/preserving-privacy-AI-in-healthcare-with-FL",
    commit="0b87980875263efcfefde7f286086737663d9c86",
    path="data/{}".format,
    sums="""
c250aad60d93a194b3df7cc4411c5f0780dc884dcdbdd4e23aee602d363f829e  condition/condition_1.csv
486baea5185b7f5406f42b5f2814436db753b4be6785a35af6ee1db38d5a3bca  condition/condition_10.csv
fb3c10b87caadd931e1f57ddbed8813ca8edda065647e6cd014062b82ec00e4b  condition/condition_11.csv
3cce3230fbeb9099270ff5362258e787bc4803366d06549b60f3d125008070db  condition/condition_12.csv
df8391583c712d8d069b9fb6156b76fe99f8fbba3d1b8ed3bfdd319180aea373  condition/condition_13.csv
c97fc524e511e17969ababb61256a21dc538b89577cd590a70cf763497aed67e  condition/condition_14.csv
7869b64302e52a35ba51b77cc1c8fc68099dcefe8be54a5492c6c6493b1e4962  condition/condition_15.csv
b2e69b2c9142fd6efa6294c87ebb650206f0b494cb8524d0b81fd66411e2e601  condition/condition_16.csv
88a52e64f823e7c6d7cd6b1f64d25f29f7b374d8d963438c03f7bc65310cf931  condition/condition_17.csv
cdaddf1912c25afdc4cd5a0453133bd26ce2836f65598c492b7b7c42368e5c1d  condition/condition_18.csv
e289f8c97764d9c38b21cab1a89cb0cb0b6826b17cd5d834038b0be64bb3ddf9  condition/condition_19.csv
da522c765ce7e138d1e7f196e7066d40974585d9ed20a5d9b5ae23f39a47b8b1  condition/condition_2.csv
199083d5152d235d100b721b32e6cf6edbf042b7c18821edcabd3bbf35e88f0d  condition/condition_20.csv
1a2b8a44e702987cb621e045229eca0386b68b9c9ba50e22d6eaa2f1290d39e2  condition/condition_21.csv
dc91794584c5eb8e9fdfd265ac46a9295313c5326333e71102b037f1ccaa0fe3  condition/condition_22.csv
f359710e507d582e5754c8a8e0d1d34cb2e16209254bf4e4827e22a9bf349796  condition/condition_23.csv
73ab8e940e419906c13f4826cdd8afd8f5b8e147d29886a059440761fac1916c  condition/condition_3.csv
521f713bcf5dcf475b0ff5c32487ecc4a80ea8068585fdbf511b48b452aed1b9  condition/condition_4.csv
b49069fc6a9c3cff031ccd4e9480cbe3ce0d69c9326c3d848a81b61820c5f7fe  condition/condition_5.csv
1e0ac144610978214d2c9cbaf1f7f04c0f4094acac245196d5486fac6bae4446  condition/condition_6.csv
afa1e9974b5692f01461fe861fc050b9ed4684193c171458bd5cb02cd0719836  condition/condition_7.csv
f46c13c17ce4b5304a182e5134de61c989db627f35f22773f1884ea689512950  condition/condition_8.csv
00befec9d506817758410ae9d9105ebca5f6484b5d67238d722f5c3c4e53d9e3  condition/condition_9.csv
b1b1f4e3b197eb14cf25d86694ffc6b5cdc68a3e623ceebddc1690634e597880  control/control_1.csv
424ed13b02a065b65b3a20a0fce86fa1c7d8f5aaff361d1bcfe81fc6bfca15bd  control/control_10.csv
53f4c28d96f065b5344e5d7bc8512e49c272a2d335c334b7ca1a00f4f2e3decd  control/control_11.csv
607c25b5f4d4882da2e85ad66e6aa4d042072eecbfe1ff2e977f9490ca977f88  control/control_12.csv
ec4430e6df3c1249bc9306fc1a5dd0fbe27ee7f8baf997de2a06ffd230b20f54  control/control_13.csv
821c9eb396a3f06e3e7407776aff132385c818a12f62e616e60e3ebc11a4e800  control/control_14.csv
e54e5fdbd3c21a1907260077ecc63b1d523ab3ef789bb1d1475972c50d36df49  control/control_15.csv
f12bf5fa9dfe82eec172414aa1fe33ffa22dc5cdc7d371397cd3e2e4f2bf5c7c  control/control_16.csv
3ee0cff5c8ff3d8ad2b6de47cc701da76ada9d7d0b8204f88ebba92ff2a7a9b0  control/control_17.csv
722c5bd5f3c1fa12ff34a93e2e5dad03ef7659a843fa20d15bfea98dd6b2e0e4  control/control_18.csv
064c75f4d7e24f88a68cc84dd6e5788dba51010778cfba5a7de528f5956a1c42  control/control_19.csv
cf17894cb6c541e3c89dfa114dcc570cb84a6056f43e73253937281ac09129b5  control/control_2.csv
3c9f2ca5a9db0577af1b17f63d31f48dc7d2b77b320307dd38bc2b890707abf2  control/control_20.csv
62ebbe3bda31daff4e7d04d0f05140036b24bd4fb8c99393b2a9993aa890cf1d  control/control_21.csv
9d6dcd6ccb00e6f6e45648672b5c718b88b251ab081b058aecafd8a5b9c9cb9d  control/control_22.csv
c7e3037b4f0a1fdb5841a60024ec5ed35b30b10212d8b87b1c63e60d32944c39  control/control_23.csv
1a6945b17091c100ec3b37e1dcb41f5f0fa22daede55572850ff142d9ea9ff9e  control/control_24.csv
c8f78fd79d08c516cffe6e6f060e7dadbe5f09fc2c8765c3bd5f21df01628daa  control/control_25.csv
2986784ef388713861ef6083f94babc94283052840f7baf9f7bd9df1ab4c68e4  control/control_26.csv
6587a262a1176afe74ab7008a57f73ada5d7b860a0b1816aef3d46771e5c3316  control/control_27.csv
4a3b40f8520552e54685b3e215b144cc270a083b92367e669c730fda2d54b5a0  control/control_28.csv
bed80d4aadb2a9a3e0d3ca698704cecab9a2f22c2dd250ab6ee6530b3a9aa637  control/control_29.csv
f122fc9161731ce7dfa84a2527347436b03b61712ba96fff00441d42e65c4e5d  control/control_3.csv
bbb90969b90469b464193cf34cdff7469d1ef6aa343f7b62a57babe5480cf968  control/control_30.csv
55bf0b15a920bea4b1a834f3439cad0af635244240490bf4dd6789d51154c161  control/control_31.csv
1c2f1aa7fcd556c75240a18dcea2bad529733a64dcec0a60a72acc2ed318cf9d  control/control_32.csv
9f2f483ba8719ea22bf0abbba0048412caa07a214efdf1a00a635673d26f5ffb  control/control_4.csv
d25d2d37c7a9f8525fe0c0f1cb1b7e43fd668d1f16e7cb36edd39864bd319112  control/control_5.csv
f27fbd665b8aafce9ab9f527b0e3be86e5cc88e45c0410e93c4d1672c5b08c1f  control/control_6.csv
964d4cfc21a361687b3f6c8a3284781abd6db6d7fafcdf9c53349500f7dfd887  control/control_7.csv
ccb0ad369dc72a325d786287d42482ef4ac68c4075ce5c0c3b15e32dff4a278f  control/control_8.csv
f836ee89397a30b525dce2de7cff6350f81ee1398bba274ef1cbc238bf8d2eff  control/control_9.csv
e75049d6df1585fd1d92fbc49a8ac0743c71d30b5b05b425e8120f455018bd88  scores.csv
""",
)
_DAY_S = 86400.0
_EPOCH_S = 60.0


def subjects() -> dict[str, list[str]]:
    return {Path(name).stem: ["scores.csv", name] for name in SOURCE.checksums if "/" in name}


def load(folder: Path, subject: str) -> Iterator[Item]:
    person = pd.read_csv(folder / "scores.csv", dtype=str, index_col="number").loc[subject]
    rows = pd.read_csv(folder / subjects()[subject][1])
    youngest, oldest = map(int, str(person["age"]).split("-"))
    yield Attribute("diagnosis", "yes" if subject.startswith("condition") else "no")
    yield Attribute("sex", {"1": "female", "2": "male"}[str(person["gender"])])
    yield Attribute("age", f"{(youngest + oldest) / 2:g}")  # only a band is given
    yield Attribute("file_days", f"{len(rows) * _EPOCH_S / _DAY_S:.3f}")

    # The stamps' only odd step is the change to summer time, in which no minute is lost.
    time_s = np.arange(len(rows)) * _EPOCH_S
    yield Signal("1", "actiwatch", "wrist", timed("activity", time_s, rows.activity, unit="counts"))

    # Watches were handed out at different hours; midnight gives everybody the same time of day.
    first = pd.Timestamp(rows.timestamp.iloc[0])
    start_s = (first.ceil("D") - first).total_seconds()
    yield Trial("1", "1", "daily life", start_s, start_s + int(str(person["days"])) * _DAY_S)
