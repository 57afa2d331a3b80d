"""MotionSense: a phone in a front trouser pocket, with one activity to a recording."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from wearlab.arrays import GRAVITY
from wearlab.cohort import Attribute, Item, Signal, Trial
from wearlab.datasets._source import Source
from wearlab.stream import sampled

SOURCE = Source(
    title="MotionSense",
    publisher="Queen Mary University of London",
    citation="Malekzadeh, Clegg, Cavallaro and Haddadi. Mobile Sensor Data Anonymization."
    " IoTDI 2019. doi:10.1145/3302505.3310068",
    terms="MIT licence.",
    home="https://github.com/mmalekzadeh/motion-sense",
    extent="One short trial of five activities by 5 of 24 people, from a third party's unzipped"
    " copy whose signals were not compared with the authors' archives.",
    repository="oliveschonfeldt/EEE4114F-ML-Project-2025",
    commit="f359745269944bdf24d2fe2cfcc06f60cdf88e64",
    path="data/{}".format,
    sums="""
851a195377ca832ef3ecd78f33bfb639fe546c8f388f1da41bf90cc53fa8e946  data_subjects_info.csv
89bf1654b258344aee198a36966fd99f67e2a55aad2309963b2dcedc594b7ae6  B_Accelerometer_data/dws_11/sub_2.csv
8ac923a8c914f0067f395bd77de6ee79169742b48998ca5603b0f5466748e1a3  B_Accelerometer_data/dws_11/sub_3.csv
ea5a4cf4380eb573a87fb4a1a8e10a429588ec9581a5859f5e4acc477ba8b720  B_Accelerometer_data/dws_11/sub_4.csv
2056481b427075951327961396a6e517fa3f31bc7d250410f3616b5c939cdeed  B_Accelerometer_data/dws_11/sub_5.csv
3f1c8ed3212c19ce68d9b6de8d29437712a2b5826b4b5e0b7f30b53515b06a19  B_Accelerometer_data/dws_11/sub_6.csv
60ead71bcd99d22ed72c7cdef21ede928bf3c4619b7901a3157150973f03f334  B_Accelerometer_data/jog_16/sub_2.csv
e2cbe22cdbfd1d03774b8738e7c4eafd75167265cf505513bf8a30cd9e1b1219  B_Accelerometer_data/jog_16/sub_3.csv
23f7d13666fe362897fded65c04767435bbdf91dbf3c22f46d87d549e59e8caf  B_Accelerometer_data/jog_16/sub_4.csv
ebbcbdcbc03ceeceec40e73b6a871cff395461dc0751fd144bdbd2956c7ff5e4  B_Accelerometer_data/jog_16/sub_5.csv
cbcc83505d6d7e21b8b261bb66b10716474419a8fa0d68c5f0e2f2281df5a832  B_Accelerometer_data/jog_16/sub_6.csv
a2a50cd81355f72889387eee1cb52aefbc49334ed88ff982289bf77cfb895391  B_Accelerometer_data/sit_13/sub_2.csv
77c2236b71b5e536610b7e4d437214251bcd7921e5195ece6ce56e1e4b7987ce  B_Accelerometer_data/sit_13/sub_3.csv
46d03698f3b08367431727c5567898c28ed3ebd1a3b9d33ed8f6b8e758ccdf42  B_Accelerometer_data/sit_13/sub_4.csv
10239f7da33f0c6e550bfcfa21b562f3a8f73d396727560db4a8824d94b8b4ab  B_Accelerometer_data/sit_13/sub_5.csv
4eafc8a4dd6d4200c80b4d0e2194aac82d098dd7f52315fca918d4b4c26d3733  B_Accelerometer_data/sit_13/sub_6.csv
836a87dbcb326e00df475de95faefe0d913d90ea26cad6d64048a9a54c1bfd78  B_Accelerometer_data/ups_12/sub_2.csv
5bc5616c828809451c4fd3247ac5f0e5520ec91903c34eb089c79f7401bdbaf3  B_Accelerometer_data/ups_12/sub_3.csv
c11e04158f91e60f81b38170e82d6db150968b5d9836ff8b90bdca0aca1f0ea3  B_Accelerometer_data/ups_12/sub_4.csv
904900727b78f459ea25a18e0e3a092e02130d2c51ccbb629436e4b5598ac18f  B_Accelerometer_data/ups_12/sub_5.csv
34bd32f7bd4ebfb98da485c37c31373095400c9038a8a518a547854b0395b2bc  B_Accelerometer_data/ups_12/sub_6.csv
8296b98a6c27508c66ef70a5e07b20a8e5b0a0cbd2845d39866faceb6a896cb8  B_Accelerometer_data/wlk_15/sub_2.csv
d61034b4528d443e14d0f0fd85529a9518f2975c77965391167d088ab13143e2  B_Accelerometer_data/wlk_15/sub_3.csv
47ab9a8027ba210f4f3122d518e89daeba7d41fc5ae4b0ff49f382143a2fd7e1  B_Accelerometer_data/wlk_15/sub_4.csv
7e7c745eddede8aaf961dd88633377db8f390ed0318ef993634e3fc624db337b  B_Accelerometer_data/wlk_15/sub_5.csv
2f4b1adbac5f75222f792ce35af0fc11cac8e98d1193b42a4943ace22827b031  B_Accelerometer_data/wlk_15/sub_6.csv
""",  # noqa: E501
)
RATE_HZ = 50.0
_PEOPLE = "data_subjects_info.csv"
_ACTIVITIES = {
    "sit_13": "sitting",
    "wlk_15": "walking",
    "ups_12": "upstairs",
    "dws_11": "downstairs",
    "jog_16": "jogging",
}


def subjects() -> dict[str, list[str]]:
    return {
        subject: [_PEOPLE, *(_file(subject, trial) for trial in _ACTIVITIES)]
        for subject in ("02", "03", "04", "05", "06")
    }


def load(folder: Path, subject: str) -> Iterator[Item]:
    person = pd.read_csv(folder / _PEOPLE, encoding="utf-8-sig", index_col="code").loc[int(subject)]
    yield Attribute("sex", "male" if person["gender"] == 1 else "female")
    yield Attribute("age", str(person["age"]))
    # The files have no clock, so each is a session of its own.
    for trial, activity in _ACTIVITIES.items():
        acc_g = pd.read_csv(folder / _file(subject, trial))[["x", "y", "z"]].to_numpy()
        yield Signal(trial, "phone", "pocket", sampled("acc", RATE_HZ, acc_g * GRAVITY))
        yield Trial(trial, trial, activity, 0.0, len(acc_g) / RATE_HZ)


def _file(subject: str, trial: str) -> str:
    return f"B_Accelerometer_data/{trial}/sub_{int(subject)}.csv"
