"""A tiny study for the viewer, whose right numbers can be worked out by hand.

A strap beats once a second, with a false beat at 100.5 s. A band reads 60 bpm, but 180 from 20 to
40 s. The trials last from 0 to 60 s and from 60 to 130 s.
"""

import numpy as np
import pandas as pd

START_S = 1_709_650_800  # 2024-03-05 15:00 UTC
CONFIG = """format_version: 1
datasets:
  lab: {recordings: recordings.csv, trials: trials.csv, subjects: subjects.csv,
        exclusions: exclusions.csv, timezone: Europe/Berlin}
studies:
  lab: {kind: physiology, dataset: lab, groups: arm}
"""


def write_study(folder, subjects=("patient7",)):
    recordings = ["subject,file,device,site,role,kind,columns,unit,time_column,time_unit"]
    trials = ["subject,trial,activity,start,end"]
    for number, subject in enumerate(subjects):
        seconds = np.arange(140 + 20 * number)
        beats_s = np.sort([*seconds[1:], 100.5])
        strap = pd.DataFrame({"t": START_S + beats_s, "rr": np.diff(beats_s, prepend=0)})
        bpm = np.where((seconds >= 20) & (seconds < 40), 180, 60)
        strap.to_csv(folder / f"strap{number}.csv", index=False)
        pd.DataFrame({"t": START_S + seconds, "hr": bpm}).to_csv(folder / f"band{number}.csv")
        recordings += [
            f"{subject},strap{number}.csv,strap,chest,,rr,rr,s,t,s",
            f"{subject},band{number}.csv,band,wrist,,hr,hr,,t,s",
        ]
        trials += [
            f"{subject},calm,<b>calm</b>,{START_S},{START_S + 60}",
            f"{subject},stroop,stroop,{START_S + 60},{START_S + 130}",
        ]
    sheets = {
        "recordings": recordings,
        "trials": trials,
        "subjects": ["subject,arm", *(f"{subject},placebo" for subject in subjects)],
        "exclusions": ["subject,reason"],
    }
    for name, lines in sheets.items():
        (folder / f"{name}.csv").write_text("\n".join(lines) + "\n")
    (folder / "config.yaml").write_text(CONFIG)
