"""`wearlab init`: a new study folder."""

from pathlib import Path

from wearlab.errors import InputError
from wearlab.files import write_text

_TEMPLATE = Path(__file__).parent / "template"
# Releasing one's own code takes git, and recordings must not slip in with it.
_IGNORED = "/raw/\n/results/*\n!/results/releases/\n/logs/\n.snakemake/\n__pycache__/\n"


def main(folder: str) -> None:
    files = {Path(folder, path.name): path for path in sorted(_TEMPLATE.iterdir())}
    for target in files:
        if target.exists():
            raise InputError("it exists already", "Choose a new folder.", target)
    for target, path in files.items():
        write_text(target, path.read_text(encoding="utf-8"))
    if not (ignored := Path(folder, ".gitignore")).exists():
        write_text(ignored, _IGNORED)
    Path(folder, "raw").mkdir(exist_ok=True)
    print(f"Started a study in {folder}. Put your exports in raw/ and list them in recordings.csv.")
    print("Then, in that folder: `wearlab check`, and `wearlab run`.")
