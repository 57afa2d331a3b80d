import csv

import pandas as pd
import pyarrow.parquet as pq
import pytest

from wearlab import InputError
from wearlab.publish.csv_latex import write_table
from wearlab.publish.spec import TableSpec
from wearlab.store.tables import SUBJECTS, TRIALS


def test_text_stays_text_and_simulated_data_says_so(tmp_path):
    table = pd.DataFrame({"label": ["=1+1", 'é, "x"', r"50%_\input{a}"], "bias_bpm": -1.5})
    about = {"title": "R&D", "data": "simulated"}
    write_table(table, TableSpec("t", "A caption.", ""), about, tmp_path / "t.csv", tmp_path / "t")
    rows = list(csv.reader((tmp_path / "t.csv").read_text().splitlines()))
    assert rows[1:3] == [["simulated", "'=1+1", "-1.5"], ["simulated", 'é, "x"', "-1.5"]]
    latex = (tmp_path / "t").read_text()
    assert r"50\%\_\textbackslash{}input\{a\}" in latex
    assert r"SIMULATED DATA. R\&D" in latex


def test_a_failed_write_keeps_the_old_file(tmp_path):
    path = tmp_path / "subjects.parquet"
    SUBJECTS.write([{"subject": "007", "attribute": "sex", "value": "NA"}], path)
    with pytest.raises(KeyError):
        SUBJECTS.write([{"subject": "008"}], path)
    assert SUBJECTS.read(path).to_numpy().tolist() == [["007", "sex", "NA"]]
    assert list(tmp_path.iterdir()) == [path]


def test_another_table_or_a_newer_format_is_refused(tmp_path):
    path = tmp_path / "subjects.parquet"
    SUBJECTS.write([], path)
    with pytest.raises(InputError, match="not a table of trials"):
        TRIALS.read(path)
    stamp = {"wearlab.table": "subjects", "wearlab.format_version": "99"}
    pq.write_table(pq.read_table(path).replace_schema_metadata(stamp), path)
    with pytest.raises(InputError, match="Upgrade"):
        SUBJECTS.read(path)
