"""A row is added to a user's sheet, and everything else in it stays."""

import io

import openpyxl
import pytest

from wearlab.review.appending import Refusal, with_row
from wearlab.sheets.corrections import read_exclusions

BOM = "\ufeff"
ROW = {"subject": "007", "site": "", "start": 12.5, "end": 120.25, "reason": "=é, slipped"}


@pytest.mark.parametrize(
    "codec, mark",
    [
        ("utf_8", ""),
        ("utf_8", "\ufeff"),
        ("utf_16_be", "\ufeff"),
        ("utf_16_le", "\ufeff"),
        ("cp1252", ""),
    ],
)
def test_text_keeps_its_encoding_separator_comments_and_columns(tmp_path, codec, mark):
    own = "Subject;Reason;Checked by;Start{}\r\n# ask Zoé; then; delete\r\n008;déplacé;Zoé;12,500"
    saved = with_row((mark + own.format("")).encode(codec), "exclusions", ROW)
    added = "\r\n007;'=é, slipped;;12,5000;120,2500\r\n"
    assert saved == (mark + own.format(";end") + added).encode(codec)
    (path := tmp_path / "exclusions.csv").write_bytes(saved)
    assert [part["start_s"] for part in read_exclusions(path, "").part] == [12.5, 12.5]


def test_a_letter_that_the_sheets_encoding_lacks_is_refused():
    with pytest.raises(Refusal, match="UTF-8"):
        with_row("subject,reason\n1,déplacé\n".encode("cp1252"), "edits", ROW | {"reason": "動"})


@pytest.mark.parametrize("local", ["25/03/2024 09:00:00", "2024-03-25 09:00", "3/25/2024 9:00 AM"])
def test_our_times_may_stand_beside_local_dates(tmp_path, local):
    ours = {"subject": "2", "start": "2024-03-05T08:00:00.250+00:00", "reason": "x"}
    own = f"subject,start,reason\n1,{local},x\n".encode()
    (path := tmp_path / "exclusions.csv").write_bytes(with_row(own, "exclusions", ours))
    starts_s = [part["start_s"] for part in read_exclusions(path, "Europe/Berlin").part]
    assert starts_s == [1_711_353_600, 1_709_625_600.25]


def workbook(note):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.active.append([note])
    sheet = book.create_sheet("Exclusions")
    for row in (["Left out"], ["Subject", "Reason", "By"], ["008", "ill", "Zoé"]):
        sheet.append(row)
    book.save(saved)
    return saved.getvalue()


def test_a_workbook_keeps_its_other_cells_and_a_reason_stays_text():
    book = openpyxl.load_workbook(io.BytesIO(with_row(workbook("notes"), "exclusions", ROW)))
    assert book.active["A1"].value == "notes"
    assert list(book["Exclusions"].values)[1:] == [
        ("Subject", "Reason", "By", "start", "end"),
        ("008", "ill", "Zoé", None, None),
        ("007", "=é, slipped", None, 12.5, 120.25),
    ]
    assert book["Exclusions"]["B4"].data_type == "s"


def test_a_workbook_with_formulas_is_left_alone():
    with pytest.raises(Refusal, match="formulas"):
        with_row(workbook("=1+1"), "exclusions", ROW)
