import numpy as np
import pandas as pd
import pytest

from wearlab.errors import InputError
from wearlab.text.clock import Clock
from wearlab.text.decode import decode
from wearlab.text.delimited import numbers, parse_table


def table(text):
    return parse_table(text, lambda keys: "a" in keys, "a")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings(encoding):
    assert decode("é,°\r\n1,2\r".encode(encoding)) == "é,°\n1,2\n"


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
