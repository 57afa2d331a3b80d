"""OxiWear: seconds-long clips of red and infrared finger PPG, of one person short of oxygen."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from wearlab.arrays import Floats
from wearlab.cohort import Item, Signal, Trial
from wearlab.datasets._source import Source
from wearlab.stream import timed

SOURCE = Source(
    title="OxiWear red and infrared PPG",
    publisher="The OxiWear project",
    citation="Russo. Sample data of the OxiWear project, 2021. No paper.",
    terms="No licence is stated.",
    home="https://github.com/aarusso/OxiWear",
    extent="The 58 finger clips of the evaluation kit, without those of the ear prototype.",
    repository="aarusso/OxiWear",
    commit="78aa9f5ca9809c7f50af85166b692f87d4b7d543",
    path="spo2-data/{}".format,
    sums="""
474495369aa43600273b41cec6f4c4e872fb92715896891274c7e8de9a2599a5  proto1/1355-79-79.csv
3b469cbd544c474e043a8180ef36afc8fc256ef4af2fda7c80be22a81506a564  proto1/1515-97-74.csv
3b3606428ea680cacd365d4a6c7f646f34a44ccc7e14b48bde9ba6f62e1e3797  proto1/1516-95-73.csv
bd35ed31efce7787f9fafd7102cdbfb3fd9f142c8bd9a74c5db8b09d738a0c13  proto1/1517-98-74.csv
732c9c5dc3e110d7e8267855ef5b13e2e20fe4fad19423a3e4af9ef7f90dabbe  proto1/1520-95-79.csv
974dd97e6138be7bf14092ad5a34e9a749d09b15a98d2e450b7f2f603c28e6c8  proto1/1520-96-78.csv
a7de77557a054ed2a083326e478add44b16919681245b3b34aa582383af94c2e  proto1/1521-96-77.csv
01e92593d82ca7241ee3cbe6db461e845b9c6f59758951212ecfccd63001bddf  proto1/1525-94-78.csv
8e68c03f78e3fe934c118ef3e06e45c1bb8aebcf349aef69d7ca5db5de386a12  proto1/1529-90-73-.csv
21198276698fc404464a61599ae78b30ef0579de520390de8d75bf8b6da2336c  proto1/1529-93-73-.csv
4629689cbc2e544d6d39b3d058744b6a66ca1f5df302b6fc647f0096c57ccca6  proto1/1530-90-66-.csv
ee582fec2d81040979f7b28e6699fc72c41649133370861e4c9073c1d80ac9ad  proto1/1530-90-74-.csv
c980f07db3ee3f9a8f4c6854e0e59ddc9a7430c23de43be86fc5e5ce6974e794  proto1/1535-93-78.csv
6286f66c990756e9abd8b4290feebb120ae2ef686b631b007638a0e1e0562520  proto1/1536-92-74.csv
2b75dda281f7bf0cc67a61daff352792389bc58455a64faea8a14e988f6e5ce4  proto1/1537-93-70_.csv
92898c667dc5e3ffa8376e1f3f4373b40fdfc48690aa153bc4c6dbc93c7ce73d  proto1/1537-94-72_.csv
03f57ca1971619ab81cfc0b09a23f3089281bb0bc42b4c251ccc4154c89fe94c  proto1/1538-89-74.csv
55aac526295f3a6b67fefbab5972e5bcc9d98c907c877278ced61e2dd3752798  proto1/1540-87-76.csv
1aaaa7debaba4af35369a4b41654718386a729398a391257ba084600f17f0b36  proto1/1541-91-74_.csv
2cfafbd93f7d712274e5398990ff85559dd5cf8f7d9977fde0737b781d13c6e3  proto1/1542-90-75.csv
41c418556ca8ad107f6ffeb8d13ec833dcfa624e377262d6d666078c9fd67b3f  proto1/1543-87-72.csv
a7f96a6c79387d8eba0f00e47640d79be73945eb7f5d9e1f38458cf39c1d1acb  proto1/1543-94-78_.csv
b54a5b1f973b61da3df82e747953fa2e56a407bef9185c8cb0c3ef303d5b0dd7  proto1/1545-91-68.csv
ade349f3fc07f66662538eb820deccd55153932fb72f9dc462da20a77b9b93e0  proto1/1546-88-75.csv
9d2439bb3b6effd395bf7858abb723949339430e34aa5e18744609ba0eba1ff8  proto1/1547-85-77_.csv
eeee0b37c16d8f1b5b0d8f60cd8fb81f516bdd6e15702221310eb701f9c8d996  proto1/1548-82-79.csv
75e234a48d0cd6b9fc7e4b9c7d8c6067a0d3e66a9988916bb4c1e14df7007440  proto1/1549-85-77.csv
f72b9e4d2f072506d05915e16965ca330105d674167c827b58573abf8258a634  proto1/1550-85-81.csv
f95a719f173d8cdda5b15c0d3116d34d53a488bfd67b526ecf01ccef410a1764  proto1/1550-86-81.csv
b2d75a7cb075b100868df41fccb3de043b7e8a62a0e4ea0a8d5ef1a3352c885c  proto1/1552-94-74.csv
ec7a23b85ffd109c17cd5187f0b21b971f138d9edbd2246e371a42fb16d661f0  proto1/1553-92-74.csv
78d0daa62c2c2ebe26b678ce3f753a178a6be13f14ccd5092d1943e8059cf5e7  proto1/1554-88-77.csv
23ebc401260363983f525a70c3535ddc755bb3d289bb4d02548bc1b729edeca5  proto1/1555-84-82.csv
b50ac6c0dc8313e365e47205d9cd05ed27e01c55129f1c6915d5a12dcd24f5f0  proto1/1556-80-79_.csv
9b10c2e4625b02d556b2843b621e67e3056b89b13df13a83fc8662d98e6d54a4  proto1/1557-76-76.csv
60b79090181f719206ffceeaf509e2c52c246c86af42b9ea4022d1ae5dd12c68  proto1/1558-74-81.csv
8064b9c3971da2cea48199c4431b8e42c944d1358dafe8c0e725d25bd8ecbeea  proto1/1559-75-63.csv
b5c2fd23bf51221991760c9e9eccca2c05361d00f540378d5d89ea5629c76b1d  proto1/1600-75-81_.csv
11ee185ddd17bfa3e7c461ca8fa1a2d30d6d2d42f4529b8e742b88f98a4b3f1e  proto1/1601-74-70_.csv
d260fcfb9bad43f1bb45c57eec9f1ea5ce8b9b275700c02112a30c6a426d11c8  proto1/1602-74-70_.csv
f04be2de3dedebbd940ae61bfd44606723173eebd3a488239c688c67e18a101f  proto1/1603-72-70.csv
c6857265d803d03d7b16dcc3bff1d12e537213fd534906698bda2664ae8d549a  proto1/1603-74-73.csv
c60fa22eb1f83425b58a4bee215c87eaba96a1b6348aabcee6a69873efd1474f  proto1/1604-77-71_.csv
f1118fffce77a0678f1021fcd71f1500b0b0e42a27fa1fdacbada05e8ed4d9a8  proto1/1605-75-68_.csv
c1fe37b022328fb7d95cbf8b29f0fad046279e710fdb646fbb62eaff89a72727  proto1/1605-75-77__.csv
301d659567d100eb4014a04b6e0d75ec6825a389c714908c83af824815b5ef8e  proto1/1606-74-76.csv
80843340f5954c4e6c07ce2db477e1b32506de45ef639130574959217bbf119d  proto1/1607-71-70__.csv
f5e12c00267cba003a6692a03591d19d5ed0133eb6eb3004c23ee1184f8b52cd  proto1/1608-73-78_.csv
d10a1c8a09a725ac7c3c616da81cb470e8c27426d36675f57d8c99cbbca63e16  proto1/1608-74-70.csv
d40a183f1a390039dae4ea5ce122155bf9576aff8983e6fcd3a712d1a4dd4dfc  proto1/1610-75-71.csv
44ca3a7dcf682918e80644f3fd53b063a7313a5c685e817182031667250e665b  proto1/1610-75-86_.csv
e52ed8d3124255ab5ea6872afa201d89993422ec1e78901ca2eff8a02a073118  proto1/1611-71-80.csv
3cbf7726657dfa87818af75284099c2217eda8e01ce2998a9ebe06ae9ecf51ae  proto1/1612-70-72_.csv
962bdf3bc1a35bbb1547f52868a0c78f7b15b9edb224593dc0b3b66e8deacc49  proto1/1613-73-80.csv
c27563beba8da14fe24d358d3b84fba8ff6c45bbd7692ed26b5ea43a1e6ba1c7  proto1/1614-98-73.csv
cb6923781f1bd82b89807c8445362e7912077c6112c6a4a121007efe473a9dab  proto1/1615-98-72.csv
c1d5be67341632dacfbe92a4c75b0b2267a5005bd29034e154ef889871abfe3f  proto1/1615-98-77.csv
bb756f8f65b0e60a37242b0d8a871fbe6dae76da5e48374896b5d4cf64ee5a7f  proto1/1616-98-74.csv
""",
)
RATE_HZ = 64.0
_START_UP_SAMPLES = 5
_CHANNELS = {"LEDC2": "red", "LEDC1": "infrared", "LEDC3": "ambient"}


def subjects() -> dict[str, list[str]]:
    return {"1": list(SOURCE.checksums)}


def load(folder: Path, subject: str) -> Iterator[Item]:
    clips = sorted((_clip(folder / name) for name in SOURCE.checksums), key=lambda clip: clip[0])
    times_s, readings = [], []
    for number, (unix_s, saturation_pct, light) in enumerate(clips, 1):
        # Timestamps mark when packets arrived, so within a clip rows are counted instead.
        start_s = float(unix_s - clips[0][0])
        end_s = start_s + len(light) / RATE_HZ
        times_s.append(start_s + np.arange(len(light)) / RATE_HZ)
        readings.append(((start_s + end_s) / 2, saturation_pct))
        yield Trial("1", f"{number:02d}", "hypoxia", start_s, end_s)
    values = np.concatenate([light for *_, light in clips])
    ppg = timed("ppg", np.concatenate(times_s), values, tuple(_CHANNELS.values()))
    yield Signal("1", "maxm86161", "finger", ppg)
    time_s, spo2_pct = np.transpose(readings)
    yield Signal("1", "oximeter", "finger", timed("spo2", time_s, spo2_pct, unit="%"), "reference")


def _clip(path: Path) -> tuple[int, float, Floats]:
    """Its Unix time, the reference SpO2 that its name states, and its samples."""
    rows = pd.read_csv(path, skiprows=6, usecols=["timestamp", *_CHANNELS], index_col=False)
    rows = rows.apply(pd.to_numeric, errors="coerce").dropna()  # lines of text follow the samples
    light = rows[list(_CHANNELS)].to_numpy()[_START_UP_SAMPLES:]
    return round(rows.timestamp.iloc[0] / 1000), float(path.name.split("-")[1]), light
