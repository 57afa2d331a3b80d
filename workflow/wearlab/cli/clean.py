"""`wearlab clean`: delete the leftovers that a run has named."""

import os
from pathlib import Path

from wearlab.errors import InputError
from wearlab.plan.stored import LOGS, RESULTS, delete, files_in, is_linked, written


def main(paths: list[str]) -> None:
    chosen = [Path(os.path.relpath(path)) for path in paths]
    for path in chosen:
        if RESULTS not in path.parents or path.parts[1] == "releases":
            fix = "Give a path within results/ that is no release, from the study's folder."
            raise InputError("it is not wearlab's to delete", fix, path)
        if is_linked(path):
            raise InputError("it lies behind a symbolic link", "Delete it yourself.", path)
        if not path.exists():
            raise InputError("there is no such file or folder", "Check the path.", path)
    for path in chosen:
        ours = written(path)
        delete([*ours, *written(LOGS / path.relative_to(RESULTS))])
        kept = files_in(path)
        print(f"{path}: deleted {sum(file not in kept for file in ours)} file(s).")
        for file in kept:
            print(f"  kept, as it is linked or wearlab did not write it: {file}")
