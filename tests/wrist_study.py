"""A lab's small physiology study: a folder for each person, with a rate, movement and presses."""

import numpy as np
import pandas as pd

from wearlab.cli.main import main

START_S = 1_709_650_800
RECORDINGS = """\
subject,file,device,role,kind,columns,unit,time_column,time_unit
,raw/{subject}/hr.csv,band,,hr,hr,,t,s
,raw/{subject}/acc.csv,band,,acc,x+y+z,g,t,s
,raw/{subject}/log.csv,band,trials,,event,,t,
"""
TRIALS = "subject,activity,start,end\n{subject},rest,#1,#2\n{subject},stress,#2,#3\n"
CONFIG = """\
datasets:
  mine: {recordings: recordings.csv, trials: trials.csv, subjects: subjects.csv}
studies:
  mine: {kind: physiology, dataset: mine, measures: [hr_bpm]}
shard_size: 2
"""
PEOPLE = ("Anselm", "Berthold", "Cosima")


def write_person(folder, seed, presses_s=(10, 130, 250), counts_per_g=1):
    """Their heart rate is 60 + seed at rest, and 20 more under stress."""
    rng, time_s = np.random.default_rng(seed), np.arange(260.0)
    folder.mkdir(parents=True, exist_ok=True)
    bpm = 60 + seed + 20 * (time_s >= 130) + rng.uniform(-1, 1, len(time_s))
    pd.DataFrame({"t": START_S + time_s, "hr": bpm}).to_csv(folder / "hr.csv", index=False)
    acc = pd.DataFrame(rng.normal([0, 0, 1], 0.05, (260 * 25, 3)), columns=list("xyz"))
    acc = (acc * counts_per_g).assign(t=START_S + np.arange(len(acc)) / 25)
    acc.to_csv(folder / "acc.csv", index=False)
    log = pd.DataFrame({"t": START_S + np.array(presses_s), "event": "press"})
    log.to_csv(folder / "log.csv", index=False)


def write_wrist_study(folder, people=PEOPLE):
    for seed, name in enumerate(people):
        write_person(folder / "raw" / name, seed)
    texts = {"recordings.csv": RECORDINGS, "trials.csv": TRIALS, "config.yaml": CONFIG}
    for name, text in (texts | {"subjects.csv": "subject,arm\n"}).items():
        (folder / name).write_text(text)
    return folder


def edit(file, old, new):
    assert old in file.read_text()
    file.write_text(file.read_text().replace(old, new))


def append(file, line):
    file.write_text(f"{file.read_text()}{line}\n")


def table(folder, name):
    return pd.read_csv(folder / f"results/mine/tables/{name}.csv", dtype={"subject": str})


def check(folder, monkeypatch, capsys):
    """What `wearlab check` prints."""
    monkeypatch.chdir(folder)
    main(["check"])
    return capsys.readouterr().out
