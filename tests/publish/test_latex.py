"""What can be checked without TeX. tests/manual/latex.py compiles the tables."""

import re

import pandas as pd
import pytest

from wearlab import InputError
from wearlab.plan.plan import Plan
from wearlab.publish.csv_latex import write_table
from wearlab.publish.latex_text import MACROS, escape_latex, width_em
from wearlab.publish.spec import TableSpec

SCORES = pd.DataFrame(
    {
        "activity": ["sit", "run"],
        "subjects": 7,
        "bias_bpm": [-0.001, -2.5],
        "bias_low": [-1.0, None],
        "bias_high": [1.0, None],
        "rmse_bpm": 3.0,
    }
)


@pytest.fixture
def latex(tmp_path):
    def written(table, **about):
        about = {"title": "Mine", "data": "real", "study": "mine"} | about
        spec = TableSpec("scores", "Errors.", "")
        write_table(table, spec, about, tmp_path / "t.csv", tmp_path / "t.tex")
        return (tmp_path / "t.tex").read_text()

    return written


def test_a_table_has_a_label_merged_intervals_and_shared_counts_in_its_caption(latex):
    text = latex(SCORES)
    assert text.count(r"\label{tab:mine:scores}") == 1
    assert re.search(r"Sit & 0\.00 \S+\{\[\$-\$1\.00, 1\.00\]\} & 3\.00", text)
    assert "Run & $-$2.50" in text
    assert re.search(r"\\caption.*Subjects: 7", text) and "& 7" not in text


def test_a_wide_and_long_table_keeps_every_cell_and_says_simulated_on_every_page(latex):
    values = {f"c{c}": [10_000 + 100 * r + c for r in range(120)] for c in range(30)}
    text = latex(
        pd.DataFrame({"subject": [f"S{r}" for r in range(120)]} | values), data="simulated"
    )
    found = sorted(map(int, re.findall(r"\b[12]\d{4}\b", text)))
    assert found == sorted(value for column in values.values() for value in column)
    pages = text.split(r"\begin{table*}")[1:]
    assert len(pages) > 3 and all("SIMULATED" in page for page in pages)
    # 550 pt of page at 10 pt a row; 345 pt of line at 27 pt for five digits and their gap.
    assert all(page.count("\\\\\n") < 52 for page in pages)
    assert max(line.count("&") for line in text.splitlines()) <= 12


def test_config_chooses_columns_and_a_wrong_name_gets_the_valid_ones(latex):
    assert "7 & Run \\\\" in latex(SCORES, columns={"scores": ["subjects", "activity"]})
    with pytest.raises(InputError, match=r"table_columns.scores names 'bias'.*bias_bpm, bias_low"):
        latex(SCORES, columns={"scores": ["bias"]})
    study = {"kind": "calibration", "table_columns": {"score": ["rate"]}}
    with pytest.raises(InputError, match=r"names 'score'.*calibration"):
        Plan({"studies": {"mine": study}})


def test_pdflatex_meets_only_ascii_whatever_the_label(latex):
    everything = "".join(map(chr, [*range(0x2300), *range(0x4E00, 0x4E10), 0xFE0F, 0x1F600]))
    assert re.sub(r"\\wearlabchar\{.\}", "", escape_latex(everything)).isascii()
    assert escape_latex("≥5 μV, Mühlen") == r"$\geq$5 $\mu$V, M{\"{u}}hlen"
    text = latex(SCORES.assign(activity=["心", "Я"]))
    assert MACROS in text and "{心}{[U+5FC3]}" in text and r"{Я}{\wearlabcyr{23}}" in text


def test_widths_are_just_above_those_of_tex():
    # \settowidth in cmr10, in points.
    for text, points in {"0123456789": 50.0, "Coverage": 39.75, "spectral": 34.25}.items():
        assert points <= 10 * width_em(text) + 0.01 < 1.06 * points


def test_a_label_that_rows_share_becomes_a_subheading_where_that_saves_a_panel(latex):
    labels = {"trial": [*"abc"] * 2, "rule": ["x" * 14] * 3 + ["y" * 14] * 3}
    text = latex(pd.DataFrame(labels | {f"c{c}": range(10_000, 10_006) for c in range(11)}))
    assert text.count(r"\toprule") == 1
    assert re.findall(r"Rule: (.)|^([abc]) &", text, re.MULTILINE)[3:6] == [
        ("", "c"),
        ("y", ""),
        ("", "a"),
    ]


def test_latex_has_readable_names_and_csv_has_identifiers(latex, tmp_path):
    table = pd.DataFrame({"method": ["my_way", "b"], "site": ["left_wrist", "chest"], "n": [1, 2]})
    assert "Ours & Left wrist & 1" in latex(table, names={"my_way": "Ours"})
    assert "my_way,left_wrist" in (tmp_path / "t.csv").read_text()
