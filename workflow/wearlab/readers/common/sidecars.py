"""Which other files of an export belong to a file, by their names alone.

The readers use these rules to find the files, and the planner to count them as inputs.
"""

import re
from collections.abc import Iterable
from pathlib import Path, PurePath

_BIDS_TABLE = re.compile(r".*\.tsv(\.gz)?", re.IGNORECASE)
_EMOTIBIT_CHANNEL = re.compile(r"(.*_|)([A-Z][A-Z\d%])\.(?:csv|CSV)")
SAMSUNG_TABLE = re.compile(r"(com\.samsung\.s?health\.(?:tracker\.)?heart_rate)\.\d*\.?csv")
_BIDS_LEVELS = 4  # the folders of the data type, the session, the subject and the data set


def sidecars(file: Path) -> list[Path]:
    """The files on disk that a reader consults beside this one."""
    return [*bids_descriptions(file), *emotibit_axes(file), *samsung_bins(file)]


def covered(formats: dict[Path, str]) -> set[Path]:
    """The files that need no row of a sheet, since those with a format bring them along."""
    found = set()
    for file, format in formats.items():
        if format == "emotibit" and (match := _EMOTIBIT_CHANNEL.fullmatch(file.name)):
            card = file.with_stem(match[1].removesuffix("_") or "card")
            if formats.get(card) == format or file in emotibit_axes(file)[1:]:
                found.add(file)
        elif format:
            found.update(sidecars(file))
    return {file.parent.resolve() / file.name for file in found}


def bids_descriptions(file: Path) -> list[Path]:
    """The JSON files that describe a table, the most general first."""
    if not _BIDS_TABLE.fullmatch(file.name):
        return []
    file = file.parent.resolve() / file.name  # in DataLad, the file is a link out of the tree
    found: list[Path] = []
    for folder in file.parents[:_BIDS_LEVELS]:
        found += folder.glob("*.json")
        if (folder / "dataset_description.json").exists():
            break
    return [Path(path) for path in inherited(file, found)]


def inherited(table: PurePath, descriptions: Iterable[PurePath]) -> list[PurePath]:
    """BIDS's rule: a JSON file applies to the tables below it whose names have all its parts."""
    stem = re.sub(r"(?i)\.tsv(\.gz)?$", "", table.name)
    parts = stem.split("_")
    applying = [
        path
        for path in descriptions
        if path.parent in table.parents
        and set(path.stem.split("_")) <= set(parts)
        and path.stem.split("_")[-1] == parts[-1]
        and (parts[-1] == "physio" or path == table.with_name(f"{stem}.json"))
    ]
    return sorted(applying, key=lambda path: (len(path.parts), path.name.count("_"), path.name))


def emotibit_axes(file: Path) -> list[Path]:
    """The files of all three axes, given that of one."""
    match = _EMOTIBIT_CHANNEL.fullmatch(file.name)
    if not (match and re.fullmatch("[AGM][XYZ]", match[2])):
        return []
    axes = (file.with_stem(f"{match[1]}{match[2][0]}{axis}") for axis in "XYZ")
    return [path for path in axes if path.is_file()]


def samsung_bins(file: Path) -> list[Path]:
    """The JSON files with the single readings behind a table's hourly rows."""
    if not (match := SAMSUNG_TABLE.fullmatch(file.name)):
        return []
    return sorted((file.parent / "jsons" / match[1]).rglob("*.json"))
