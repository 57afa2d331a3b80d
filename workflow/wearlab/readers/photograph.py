"""A photograph of a throat, or a folder of them. Only measures are kept, never the picture."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from wearlab.arrays import Floats
from wearlab.errors import CodeError, InputError
from wearlab.methods.camera.duplicates import FINGERPRINT, fingerprint
from wearlab.methods.camera.photo import FILE, file_size_and_shape, is_photograph, load_photograph
from wearlab.methods.camera.throat import FEATURES, TEXTURE, throat_colour, throat_texture
from wearlab.readers.common.probe import Probe
from wearlab.stream import Stream, sampled
from wearlab.text.clock import Clock

PRIORITY = -1  # a device's folder may hold a picture too
_CHANNELS = FEATURES + TEXTURE + FILE + FINGERPRINT
_SUFFIXES = (".jpg", ".jpeg", ".png", ".heic", ".heif")


def recognises(probe: Probe) -> bool:
    return any(is_photograph(Probe(path).head) for path in _files(probe.path))


def read(probe: Probe, clock: Clock) -> list[Stream]:
    """One row for each photograph, by file name. A refused one is NaN, with a note of why."""
    files = _files(probe.path)
    colours = np.full((len(files), len(_CHANNELS)), np.nan)
    refusals: dict[int, InputError] = {}
    for row, path in enumerate(files):
        try:
            colours[row] = _measures(path)
        except CodeError:
            raise
        except InputError as error:
            refusals[row] = error
    if files and len(refusals) == len(files):
        if len(files) == 1:
            raise refusals[0]
        causes = ", or ".join(sorted({error.cause for error in refusals.values()}))
        raise InputError(f"none of its photographs can be used: {causes}", refusals[0].fix)
    notes = [f"photograph {row + 1}: {error.reason}" for row, error in refusals.items()]
    return [replace(sampled("colour", 1, colours, _CHANNELS, "CIE LAB"), meta={"notes": notes})]


def _measures(path: Path) -> Floats:
    rgb = load_photograph(path)
    file = file_size_and_shape(path)
    return np.concatenate([throat_colour(rgb), throat_texture(rgb), file, fingerprint(rgb)])


def _files(path: Path) -> list[Path]:
    """Files that are only named as pictures count too, so that a damaged one gets a reason."""
    if not path.is_dir():
        return [path]
    return [
        file
        for file in sorted(path.glob("[!.]*"))
        if file.is_file() and (file.suffix.lower() in _SUFFIXES or is_photograph(Probe(file).head))
    ]
