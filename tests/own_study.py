"""A user's study folder with a known pulse, awkward names and one broken file."""

import numpy as np
import pandas as pd

from wearlab.cli.main import main

BPM = {"007": 72, "NA": 96, "=é 50%_{x}": 120}
START_S = 1_709_650_800  # 2024-03-05 15:00 UTC
HEADER = "subject,file,device,site,role,offset_s,kind,columns,time_column,time_unit"


def write_own_study(folder):
    main(["init", str(folder)])
    recordings, trials = [HEADER], ["subject,activity,start,end"]
    for number, (subject, bpm) in enumerate(BPM.items()):
        time_s = np.arange(0, 100, 0.02)
        noise = np.random.default_rng(number).normal(0, 0.05, len(time_s))
        # The patch's clock is an hour slow, and its first 30 s show another rate.
        pulse = np.sin(2 * np.pi * np.where(time_s < 30, 150, bpm) / 60 * time_s) + noise
        patch = pd.DataFrame({"t": ((START_S - 3630 + time_s) * 1000).round(), "Green": pulse})
        strap = pd.DataFrame({"t": START_S + np.arange(70), "hr": bpm})
        name = f"raw/Zelda Quist's {{{number}}} 100%"
        patch.to_csv(folder / f"{name} patch.csv", index=False)
        strap.to_csv(folder / f"{name} strap.csv", index=False)
        recordings += [
            f"{subject},{name} patch.csv,patch,=arm_1,,3600,ppg,green,t,ms",
            f"{subject},{name} strap.csv,strap,chest,reference,,hr,hr,t,s",
        ]
        trials += [
            f"{subject},<b>sit</b> & $wait$,2024-03-05 15:00:02Z,2024-03-05 15:00:32Z",
            f"{subject},walk,2024-03-05 15:00:35Z,2024-03-05 15:01:05Z",
        ]
    (folder / "raw/Zelda Quist.fit").write_bytes(b"\x0e\x10\x00\x00\xff\x00\x00\x00.FIT")
    recordings.append("007,raw/Zelda Quist.fit,watch,wrist,,,,,,")
    sheets = {
        "recordings": recordings,
        "trials": trials,
        "subjects": ["subject,Skin type", *(f"{s},{'AAB'[i]}" for i, s in enumerate(BPM))],
        "exclusions": ["subject,trial,reason", "NA,walk,=sneezed"],
    }
    for name, lines in sheets.items():
        (folder / f"{name}.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")
    with (folder / "config.yaml").open("a") as config:
        config.write("methods: [fft_peak]\n")
    return folder
