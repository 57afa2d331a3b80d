"""A method's track, the reference and the PPG's spectrum share one time axis."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from companion_study import segmented, shard_of
from wearlab.designs.agreement.estimates.tables import ESTIMATES, REFERENCES, SEGMENTS
from wearlab.plan.plan import Plan
from wearlab.plugins import resolve
from wearlab.review.tracks import tracks
from wearlab.review.workspace import Workspace

CONFIG = """format_version: 1
methods: [fft_peak]
datasets: {lab: {recordings: recordings.csv, trials: trials.csv}}
studies: {lab: {kind: heart_rate, dataset: lab}}
"""
RECORDINGS = """subject,file,device,site,role,kind,columns,rate_hz
A,ppg.csv,band,wrist,,ppg,ppg,50
A,hr.csv,strap,chest,reference,hr,hr,1
"""


def test_a_change_of_rate_shows_at_its_time_in_all_three(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    bpm = np.where(np.arange(6000) < 3000, 72, 120)  # it changes at 60 s
    pd.DataFrame({"ppg": np.sin(2 * np.pi * np.cumsum(bpm) / 3000)}).to_csv("ppg.csv")
    pd.DataFrame({"hr": bpm[::50]}).to_csv("hr.csv")
    Path("recordings.csv").write_text(RECORDINGS)
    Path("trials.csv").write_text("subject,activity,start,end\nA,walk,30,100\n")
    Path("config.yaml").write_text(CONFIG)
    plan = Plan({})
    study, source = plan.studies["lab"], plan.datasets["lab"].source("000")
    (folder := Path(study.dataset.folder("000"))).mkdir(parents=True)
    segments, references = segmented(shard_of(resolve(source["loader"])(source, []), ["A"], folder))
    estimates = references.assign(
        method="fft_peak", device="band", site="wrist", quality=1.0, reason=""
    )
    SEGMENTS.write(segments, f"{study.data}/segments/000.parquet")
    REFERENCES.write(references, f"{study.data}/references/000.parquet")
    ESTIMATES.write(estimates, f"{study.data}/estimates/fft_peak/000.parquet")

    shown = tracks(Workspace(plan), study, 0, None)
    (spectra,) = shown["spectra"]
    ridge = {"x": spectra["x"], "y": np.array(spectra["y"])[np.argmax(spectra["z"], axis=0)]}
    for line in (ridge, shown["reference"], shown["methods"]["fft_peak"]):
        at_bpm = np.interp([34, 56, 64, 96], line["x"], line["y"])
        assert at_bpm == pytest.approx([72, 72, 120, 120], abs=1.5)
