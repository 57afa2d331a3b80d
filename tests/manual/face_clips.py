"""Run `wearlab hr` on two real clips of faces; fail unless every window is within 5 bpm.

    pip download --no-deps --no-binary vitallens vitallens==0.2.2 -d FOLDER
    python tests/manual/face_clips.py FOLDER/vitallens-0.2.2.tar.gz

The clips are the examples of Rouast Labs' package. The faces are identifiable, so keep FOLDER
outside the project, and publish no frame.
"""

import hashlib
import io
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.signal import find_peaks

SHA256 = "f725f1dfc073d74234ada2c8aec90684ea872425c103e65106a47c519dda5d41"
EXAMPLES = "vitallens-0.2.2/examples"
CLIPS = {1: (30.1, 2), 2: (30.0, 3)}  # frames a second, and windows
TOLERANCE_BPM = 5


def reference_bpm(ppg, rate_hz, start_s, end_s):
    """From the beats of the contact PPG, since the files' own rates lag."""
    beats_s = find_peaks(ppg, prominence=ppg.std())[0] / rate_hz
    return 60 / np.diff(beats_s[(beats_s >= start_s) & (beats_s < end_s)]).mean()


def windows(archive, clip, rate_hz):
    ppg = pd.read_csv(archive.extractfile(f"{EXAMPLES}/sample_vitals_{clip}.csv")).ppg.to_numpy()
    with tempfile.TemporaryDirectory() as folder:
        video = Path(folder) / "face.mp4"
        video.write_bytes(archive.extractfile(f"{EXAMPLES}/sample_video_{clip}.mp4").read())
        printed = subprocess.check_output([sys.executable, "-m", "wearlab", "hr", video])
    found = pd.read_csv(io.BytesIO(printed)).drop(columns="clock_time")
    spans_s = found[["start_s", "end_s"]].to_numpy()
    return found.assign(clip=clip, reference=[reference_bpm(ppg, rate_hz, *s) for s in spans_s])


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    if hashlib.sha256(Path(sys.argv[1]).read_bytes()).hexdigest() != SHA256:
        sys.exit(f"{sys.argv[1]} is not the source archive of vitallens 0.2.2")
    with tarfile.open(sys.argv[1]) as archive:
        table = pd.concat(windows(archive, clip, rate_hz) for clip, (rate_hz, _) in CLIPS.items())
    close = ((table.bpm - table.reference).abs() <= TOLERANCE_BPM).sum()
    expected = sum(count for _, count in CLIPS.values())
    print(table.round(2).to_string(index=False, na_rep=""))
    print(f"{close} of {expected} windows are within {TOLERANCE_BPM} bpm")
    sys.exit(not close == len(table) == expected)
