"""UBFC-rPPG (Bobbia et al. 2019), from a folder that the user has obtained from its authors.

It cannot be downloaded, so it is no public set: its folder becomes the rows of sample sheets.
"""

from pathlib import Path

from wearlab.errors import InputError
from wearlab.sheets.study import RECORDING, Rows

_DEFAULTS = {"session": "1", "estimate": False, "offset_s": 0.0, "drift_ppm": 0.0, "rate_hz": 0.0}
_BLANK = dict.fromkeys([*RECORDING, "own_timezone"], "") | _DEFAULTS
_CAMERA = _BLANK | {"device": "camera", "site": "face", "kind": "ppg"}
_OXIMETER = _BLANK | {"device": "oximeter", "site": "finger", "kind": "hr", "role": "reference"}


def ubfc_rows(folder: Path) -> dict[str, Rows]:
    """A subject for each subfolder with a video or a reference; what one lacks is an exclusion."""
    files = ("vid.avi", "ground_truth.txt", "gtdump.xmp")
    homes = sorted({path.parent for name in files for path in folder.glob(f"*/{name}")})
    if not homes:
        fix = "Name the folder that holds subject1/vid.avi and the other subjects."
        raise InputError("it is not a UBFC-rPPG folder", fix, folder)
    return {home.name: _subject(home) for home in homes}


def _subject(home: Path) -> Rows:
    older = home / "gtdump.xmp"
    truth = older if older.is_file() else home / "ground_truth.txt"
    recordings = [
        _CAMERA | {"file": str(home / "vid.avi")},
        _OXIMETER | {"file": str(truth), "format": "ubfc"},
    ]
    return {"recordings": recordings, "trials": [], "subjects": [], "exclusions": [], "edits": []}
