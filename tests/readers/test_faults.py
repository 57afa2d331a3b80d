"""Only a fault of the file is bad input. One of the machine or of a reader's code stops the job."""

import errno
import os
from pathlib import Path

import garmin_fit_sdk
import pandas as pd
import pytest

import wearlab
from wearlab.errors import CodeError, InputError
from wearlab.readers import biostamp

SAMPLES = Path(__file__).parents[1] / "samples"
FOLDER, FIT = SAMPLES / "mc10_biostamp/demo_study/S01", SAMPLES / "garmin/activity.fit"
NUMBERS = (errno.ENOSPC, errno.EMFILE, errno.EIO, errno.ESTALE, errno.EACCES)


def raising(error):
    def fail(*args, **kwargs):
        raise error

    return fail


@pytest.mark.parametrize("error", [MemoryError(), *(OSError(n, os.strerror(n)) for n in NUMBERS)])
def test_a_fault_of_the_machine_passes_even_through_a_parser(error, monkeypatch):
    monkeypatch.setattr(biostamp, "load_table", raising(error))
    monkeypatch.setattr(garmin_fit_sdk.Stream, "set_crc_calculator", raising(error))
    for path in (FOLDER, FIT):
        with pytest.raises(type(error)):
            wearlab.read(path)


def test_a_c_parser_out_of_memory(monkeypatch):
    error = pd.errors.ParserError("Error tokenizing data. C error: out of memory")
    monkeypatch.setattr(biostamp, "load_table", raising(error))
    with pytest.raises(MemoryError):
        wearlab.read(FOLDER)


@pytest.mark.parametrize(
    ("body", "kind", "cause"),
    [
        ("{}['time']", CodeError, "line 3 of own.py: KeyError"),
        ("pandas.DataFrame()['time']", CodeError, "line 3 of own.py: KeyError"),
        ("probe.pth", CodeError, "AttributeError"),
        ("import not_installed", CodeError, "not_installed"),
        ("float(probe.head)", InputError, "damaged"),
        ("zipfile.ZipFile(probe.path)", InputError, "damaged"),
        ("edfio.read_edf(None)", InputError, "damaged"),
    ],
)
def test_a_slip_in_a_reader_is_not_damage(body, kind, cause, tmp_path):
    head = "import edfio, pandas, zipfile\nrecognises = bool\n"
    (tmp_path / "own.py").write_text(f"{head}def read(probe, clock): {body}\n")
    with pytest.raises(InputError, match=cause) as caught:
        wearlab.read(FIT, format=str(tmp_path / "own.py"))
    assert caught.type is kind
