"""Keep what this version writes, in a folder named after it. Run it once a release."""

import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from wearlab import __version__
from wearlab.cli.main import main

HERE = Path(__file__).parent
BPM = {"007": 72, "NA": 96}
START_S = 1_709_650_800  # 2024-03-05 09:00 in Chicago
ESTIMATOR = """import numpy as np

INFO = {"citation": "none", "acc": "unused", "per": "trial"}


def fit(examples, **parameters):
    return {"bpm": np.nanmedian(np.concatenate([each.reference_bpm for each in examples]))}


def estimate(signals, model=None, *, shift_bpm=0.0):
    return model["bpm"] + shift_bpm if model else np.nan
"""
SETTINGS = """methods: [fft_peak, others_plus_one]
estimator_folder: estimators
variants:
  others_plus_one: {estimator: others, parameters: {shift_bpm: 1}}
"""


def write_study(folder):
    main(["init", str(folder)])
    sheets = {
        "recordings": ["subject,file,device,site,role,offset_s,kind,columns,time_column,time_unit"],
        "trials": ["subject,activity,start,end"],
        "subjects": ["subject,sex", "007,F", "NA,M"],
        "exclusions": ["subject,trial,reason", "NA,walk,the patch came off"],
    }
    time_s = np.arange(0, 50, 0.04)
    for subject, bpm in BPM.items():
        green = (1000 + 100 * np.sin(2 * np.pi * bpm / 60 * time_s)).round().astype(int)
        time_ms = ((START_S - 60 + time_s) * 1000).round().astype(int)
        files = {
            "patch": {"t": time_ms, "green": green},
            "strap": {"t": START_S + np.arange(50), "hr": bpm},
        }
        for device, columns in files.items():
            pd.DataFrame(columns).to_csv(folder / f"raw/{subject}_{device}.csv", index=False)
        sheets["recordings"] += [
            f"{subject},raw/{subject}_patch.csv,patch,forearm,,60,ppg,green,t,ms",
            f"{subject},raw/{subject}_strap.csv,strap,chest,reference,,hr,hr,t,s",
        ]
        sheets["trials"] += [
            f"{subject},sit,2024-03-05 09:00:02,2024-03-05 09:00:22",
            f"{subject},walk,2024-03-05 09:00:25,2024-03-05 09:00:45",
        ]
    for name, lines in sheets.items():
        (folder / f"{name}.csv").write_text("\n".join(lines) + "\n")
    (folder / "estimators").mkdir()
    (folder / "estimators/others.py").write_text(ESTIMATOR)
    config = (folder / "config.yaml").read_text().replace("# timezone", "timezone")
    config = config.replace("My study", "Made-up sine waves")
    (folder / "config.yaml").write_text(config + SETTINGS)


def record(target):
    with TemporaryDirectory() as scratch:
        write_study(study := Path(scratch))
        git = ["git", "-c", "user.name=wearlab", "-c", "user.email=wearlab@example.org"]
        wearlab = [sys.executable, "-m", "wearlab"]
        for command in (
            [*git, "init"],
            [*git, "add", "estimators"],
            [*git, "commit", "-m", "Add an estimator"],
            [*wearlab, "run"],
            [*wearlab, "release", "1"],
        ):
            subprocess.run(command, cwd=study, check=True)
        for made in ("mine/tables", "mine/figures"):  # the release has them
            shutil.rmtree(study / "results" / made)
        left = shutil.ignore_patterns(".git*", ".snakemake", "logs", "__pycache__", "report.html")
        shutil.copytree(study, target / "study", ignore=left)


if __name__ == "__main__":
    if (HERE / __version__).exists():
        sys.exit(f"{__version__} is recorded already, and a record never changes.")
    record(HERE / __version__)
