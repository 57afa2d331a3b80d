"""Mean colours of a fingertip on a phone's camera, beside an oximeter's readings."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from wearlab.cohort import Item, Signal, Trial
from wearlab.datasets._source import Source
from wearlab.stream import sampled

SOURCE = Source(
    title="MTHS",
    publisher="Samavati, Farvardin and Ghaffari",
    citation="Samavati, Farvardin, Ghaffari. Efficient Deep Learning-based Estimation of the Vital"
    " Signs on Smartphones. arXiv:2204.08989 (2022).",
    terms="CC BY-NC-ND 4.0: non-commercial use, and no sharing of altered versions.",
    home="https://github.com/MahdiFarvardin/MEDVSE",
    extent="30 of 62 recordings.",
    repository="MahdiFarvardin/MEDVSE",
    commit="a52d8718e35e5475570c9b90af786dc7e93bc6d9",
    path="MTHS/Data/{}".format,
    sums="""
29754a352bdfc2f1af8e5d4c859862ad681e98e29213c7682f897b03456c0ac5  label_10.npy
d8d04a0eeff293a8c1f7bcc4fa29154a719a0b631d1d8a8b59cb198fd1d01ddc  label_11.npy
a31b703fdac8e1f58ad5fd0ac54882f9f640e5481077e9be19e49ce11e1aaaa1  label_12.npy
d63099ab7142038cf184c7975c24d1ea23926954f212ca416130b3280c88828b  label_13.npy
d46b9851cddb2d3d2591fa54bc23360773a837f842b1c1aff2e2d7554270f47a  label_14.npy
0e889d30b6820076253f9d68159cdf3906ac3425092ef56df3548b5b6d876fc2  label_15.npy
f498d6b4728e70c280093e03485ce05ca132bb118f0d96c9e640967fee0ecabf  label_19.npy
311c6c5151286b87f5f9bd0ef5970109d0695792cf0841164405ef86392242e3  label_2.npy
2136083bff1f67c466a51de61ae64da047af7ed1fec74925bc672b8c3decf2d8  label_20.npy
c7b15c801fba8fc7fc179d423df2943fa93718d77aa0e8c687cd151f9ae4329d  label_21.npy
b57f639be67465d533bb0de73418dee68c724cd4376bfbe7f0a70fc456ad7020  label_22.npy
e47d8c30e059f3bce6e01d41039e37022100e37ba339609ba15dcbe5fc911f9f  label_23.npy
89882f5ad6c6fb1566315916b61452944ad86cc4df91ecd74ff9921249d91037  label_24.npy
97b5790c1ececa2206e4d63f9c0888311589016a7697c6388fb0cb6d2366c776  label_25.npy
c6ae5948882b999ef4878c882fb30396cd13c0f7de9bd152beb34d392cf86b66  label_26.npy
369521d32dfb898f8b9f3454633b3a2bb68541dd1b2c8bce8222212634fac428  label_27.npy
d33d3cd7b28fefbade2b53b2eb323a12c3c04194681f43d17d0380d73bc1d189  label_28.npy
93db3831b2c62e7719b547da0c42dc0f4faa6900c892ac451586e2b8f8cdfd99  label_29.npy
deb6b68e9f16025b42fcba07aef949b121176ccab3d926a5ad3c956fb066a1db  label_3.npy
1bbd147f187d2d9f49a87c2452ada7a3706db0b776ce2e46f380c875d7b2ac81  label_30.npy
7717a1b01322f97b90985ab00f1bc4465c19c61876ac584eb2430762c09788ba  label_31.npy
982cccd0863c58275ba03632ebe9cf6fb94ae03fc6bc161e3c87bc81a16f3bce  label_32.npy
b6d7561e57a7c9d4955ce6d61b0d909525cdb479844fc1fbac5e3661a9e7fa6c  label_33.npy
56f02d84bbcbd71639ec3fd2272036f95abc37dcea09edd6b4a9b44134385bf3  label_34.npy
a738753c3996d7fc38ce52abd7a589e13ee00043ed6ca36f647878f7cd6fdae0  label_4.npy
f1c84f170c435e36c7c671ad8f5401f294b7c08cf7b1b3e0c776fe585e731375  label_5.npy
04ebc4be945eec5f2ca74f3f78e93db8599beb2633f6ee3dfc3c9945dbb38e74  label_6.npy
7e2086542ad9797dece4f59a00cfe3e937569627f0a89183daa7fa94da86ae0c  label_7.npy
46a5254f9c77902e91b3de89c6c64ad6e9225e0dea6e33d64beea1e9942e39de  label_8.npy
8caac5970704e726b8ea85dbb29cb1d109ea5190d64c2b4aab2168ad74918aa4  label_9.npy
0a0f322684c0b8dc5a2285e34d8cfaa86278b917768b52c837ab6234914ad681  signal_10.npy
ef34ebef184f072cb96570e2dadc7c4fb98b0574f575b87d51cc09361879ac5c  signal_11.npy
a732136321130059f6adadfdf809f6127f7e255f422892c03d5dd6204939fc81  signal_12.npy
22f000e64f61cbe9510eec874a736abdb66c5b991f201a659968d57aecf344f8  signal_13.npy
19cfb6457e804b1ae961c2dce7efd08f1d6424d8ea7439c6fb9c3f01f2fb0de6  signal_14.npy
57999d154fa1726546fcb992796161a6cdcca6472dd58d5b4eb65928334c1a06  signal_15.npy
7396c8cb4f5874822abeb7553cd8d8ece33cd36cea515d9df7a07eb48d4ead39  signal_19.npy
76d3f9413cd2b73ed8c4d0ad6a2c2493e032c119d39befd53928a173a0707c90  signal_2.npy
a10b3255c88b0b560cbf465776c79fe9e62d97afbf9ee01911122569cbb7ea56  signal_20.npy
bfbab2abf4f02ac779724f1098552a804ecbe33c86f4b02dfc727f9982e741ab  signal_21.npy
ec55aaa04434425b9349c84cc0379ae62d75a20e12f952ad8126e1f0aded191c  signal_22.npy
0c0a30e18187493ed83005122eb33798cf3b01532d7e02a04fd80238809c6025  signal_23.npy
2d0a407e2c8db0e4b0a5a537cfd0ed2c304c7c35af378fac9a214aa3b169e691  signal_24.npy
da7da8d8350f747420ad5e8b241361d41a65fa80c25daaa54272d2d1e7896fdb  signal_25.npy
03d7ddd8d6db81f682610ce0b01f979ed9e628f78d03313d2bd8f49028d632a7  signal_26.npy
6adc77659e4b4d05668b0a5f3fbba3543d0c78755c978d569384fb1d4cb416da  signal_27.npy
3ac5118187f7901bbe78cc48f2e62f50d9dd431e6c7438acfb28fd7202558147  signal_28.npy
863a07ae9e79a2f208d49d6fa76fb03e31a4656f6e066f754ff8dc38b6b4e90d  signal_29.npy
9fadfefc778e7655d42c61a505ac433d3d84cc6a1de4fe37b42da31f041ec71d  signal_3.npy
81e0d7459656104e5eb4d3a55abf55bc93815975b4de8c7768a1cb4b5e1a6adf  signal_30.npy
e9b53ae754a3487478c57ab4854a4904e3855ff6da5aedf65d3a860270566ee4  signal_31.npy
74393200d1c2f65dddf07dec54f6e1323268f53b1c0ecc68ecabac4770a770c0  signal_32.npy
f39e9aea8e6dba32fe3d4f28eb79d4ed4226c757b6a04351426f894786fc84d0  signal_33.npy
ff4d4084b8f36f9ee49a32aeea9bb132b262d7fc1fc4c30b49a0f1c31509a9ea  signal_34.npy
c2dfbce94c79b05b9061ad1fcdffc743d1391e65c5d6f4d5bad3433bc416f0db  signal_4.npy
5c4f03521ade0ba30edb5a4ac7929a8414baa0485c1d41de6330825344355df5  signal_5.npy
38fe1fd61d72070e52a913e815d2a8af5b3f9ac9a6a5a6f6787179791df42419  signal_6.npy
17370584f3aa2c9c4745832d0a6a488219b7c1c775ef1b56ec1c858c1a36e795  signal_7.npy
fc4d31455891b7b7b03a7c43f3b368f20de38ab2ded21beac3aed6c2048728b4  signal_8.npy
af5305463359578cd58b5c7062777acf63d49b464d12ebcd9fab3db050ddeafd  signal_9.npy
""",
)
RATE_HZ = 30.0
SHARD_SIZE = 62  # a recording is two minutes at most, far too little for a job


def subjects() -> dict[str, list[str]]:
    numbers = sorted({int(Path(file).stem.partition("_")[2]) for file in SOURCE.checksums})
    return {f"{n:02d}": [f"label_{n}.npy", f"signal_{n}.npy"] for n in numbers}


def load(folder: Path, subject: str) -> Iterator[Item]:
    colours = np.load(folder / f"signal_{int(subject)}.npy")
    yield Signal("1", "phone", "finger", sampled("ppg", RATE_HZ, colours, ("red", "green", "blue")))
    labels = np.load(folder / f"label_{int(subject)}.npy")
    bpm, spo2_pct = np.where(labels > 0, labels, np.nan).T  # -1 marks a missing label
    yield Signal("1", "oximeter", "finger", sampled("hr", 1.0, bpm), "reference")
    yield Signal("1", "oximeter", "finger", sampled("spo2", 1.0, spo2_pct, unit="%"), "reference")
    yield Trial("1", "fingertip", "fingertip", 0.0, len(colours) / RATE_HZ)
