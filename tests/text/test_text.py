import io

import numpy as np
import pandas as pd
import pytest

from wearlab.errors import InputError
from wearlab.text import blocks
from wearlab.text.clock import Clock
from wearlab.text.dates import parse_times
from wearlab.text.decode import HEAD_BYTES, decode, head_text, text_stream
from wearlab.text.delimited import numbers, parse_table


def table(text):
    return parse_table(text, lambda keys: "a" in keys, "a")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_encodings(encoding):
    content = "durée,skin °C\r\n1,32.5\r".encode(encoding)
    assert decode(content) == "durée,skin °C\n1,32.5\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig"])
@pytest.mark.parametrize("row", ["a.csv,Иван", "№1,Müller", "יד,معصم"])
def test_a_short_sheet_in_utf8_is_never_garbled(row, encoding):
    assert decode(f"subject,g\n{row}\n".encode(encoding)) == f"subject,g\n{row}\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("shift", range(4))
def test_a_head_that_ends_within_a_character(encoding, shift):
    text = "x" * shift + "1,walk 🚶🚶\n" * 9000
    content = text.encode(encoding)
    head = head_text(content[:HEAD_BYTES])
    assert len(head) > 20_000 and text.startswith(head)
    assert text_stream(io.BytesIO(content), content[:HEAD_BYTES]).read() == text


def test_blocks_end_outside_quotes_and_without_padding(monkeypatch):
    monkeypatch.setattr(blocks, "_BLOCK_CHARACTERS", 10)
    row = '1,"a note of\nthree\nlines"\n'
    assert list(blocks.text_blocks(io.StringIO(row * 3 + "2,\0\0"))) == [row, row, row + "2,"]


@pytest.mark.parametrize(
    "text",
    ["t\na,b\n1.5,007\n\n2,NA\n", 't\nA;B\n"1,5";007\n;\n2;NA;\n', "\na\tb\n1.5\t007\n\n2\tNA"],
)
def test_tables_keep_text_and_line_numbers(text):
    rows = table(text)
    assert rows["b"].to_dict() == {3: "007", 5: "NA"}
    np.testing.assert_array_equal(numbers(rows["a"]), [1.5, 2])


def test_a_bad_number_names_its_line():
    with pytest.raises(InputError, match="line 3"):
        numbers(table("a,b\n1,2\nx,3\n")["a"])


@pytest.mark.parametrize(
    "text", ["2024-03-25 09:00", "25.03.2024 09:00:00", "3/25/2024 9:00 AM", "2024-03-25T14:00Z"]
)
def test_date_spellings(text):
    assert Clock("America/Chicago", text).origin() == pd.Timestamp("2024-03-25 14:00Z")


@pytest.mark.parametrize(
    "text", ["03/05/2024 09:00", "2024-11-03 01:30", "2024-03-10 02:30", "9:00"]
)
def test_doubtful_times_are_refused(text):
    with pytest.raises(InputError):
        Clock("America/Chicago", text).origin()


@pytest.mark.parametrize(
    "cells",
    [
        ["03/03/2024 09:00", "", "25/03/2024 21:00"],
        ["03/03/2024 09:00", "", "03/25/2024 21:00"],
        ["3/3/24 9:00 AM", "", "3/25/24 9:00 PM"],
        ["2024/03/03 09:00:00", "", "2024/03/25 21:00:00.0"],
        ["03.03.2024T09:00", "", "25.03.2024T21:00"],
        ["3 Mar 2024 09:00", "", "25 March 2024 21:00"],
    ],
)
def test_a_column_of_dates(cells):
    expected = [pd.Timestamp(2024, 3, 3, 9), pd.NaT, pd.Timestamp(2024, 3, 25, 21)]
    assert parse_times(pd.Series(cells)).tolist() == expected


def test_a_t_before_the_time_does_not_hide_the_order():
    assert parse_times(pd.Series(["06.04.2024T07:08"])).iloc[0] == pd.Timestamp(2024, 4, 6, 7, 8)


def test_offsets_may_differ_but_not_be_absent_from_some():
    cells = ["2024-03-10 01:00-06:00", "2024-03-10 03:00-05:00", "2024-03-10 11:00 UTC+2"]
    assert parse_times(pd.Series(cells)).dt.hour.tolist() == [7, 8, 9]
    with pytest.raises(InputError, match="only some times"):
        parse_times(pd.Series([cells[0], "2024-03-10 04:00"]))
