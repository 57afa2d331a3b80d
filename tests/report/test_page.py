"""The page, from small tables whose numbers are known."""

import html
import re

import pandas as pd
import pytest

from wearlab.publish.make import write_typed
from wearlab.report.outline import stated_claims
from wearlab.report.page import MOST_ROWS, write_report

SCORES = {
    "method": ["wfpv_viterbi", "eemd_pca"],
    "device": "band",
    "site": "wrist",
    "subjects": 7,
    "recordings": 9,
    "missed_recordings": 0,
    "coverage": [1.0, 0.5],
    "mae_bpm": [31.0, 4.25],
    "mae_low": [20.0, None],
    "mae_high": [40.0, None],
    "trial_error_bpm": [29.5, 3.75],
}


@pytest.fixture
def study(tmp_path):
    def write(name, kind, data="real", **tables):
        for table, columns in tables.items():
            write_typed(
                pd.DataFrame(columns), table, tmp_path / name / f"data/tables/{table}.parquet"
            )
        return {
            "name": name,
            "title": f"<i>{name}</i>",
            "data": data,
            "notice": "",
            "tables": dict.fromkeys(tables, ("A caption.", "")),
            "figures": {},
            "methods": dict.fromkeys(SCORES["method"], "A citation."),
            "datasets": {},
            "findings": "wearlab.kinds.heart_rate.findings" * (kind == "heart_rate"),
        }

    return write


def render(folder, *studies, left_out=()):
    outline = {"studies": studies, "left_out": left_out, "claims": stated_claims()}
    write_report(outline, folder, folder / "report.html", folder / "claims.csv")
    return (folder / "report.html").read_text(), pd.read_csv(folder / "claims.csv")


def test_with_no_study_nothing_is_claimed(tmp_path):
    page, claims = render(tmp_path, left_out=["bami1"])
    assert "No study was run" in page and "bami1" in page and "not a diagnosis" in page
    assert set(claims.data) == {"not tested"} and set(claims.measured) == {"not run"}
    assert len(re.findall(r'scope="row">(?:Figure|Table) \d+<', page)) == 12 + 7


def test_findings_follow_the_tables_even_against_the_paper(tmp_path, study):
    page, claims = render(tmp_path, study("own", "heart_rate", scores=SCORES))
    assert (
        "eemd_pca on band (wrist), MAE 4.25 bpm; subjects 7, recordings 9, coverage 50.0%" in page
    )
    [measured] = claims.measured[claims.key == "best_method"]
    assert "wfpv_viterbi (ours) 29.50 bpm (subjects 7, recordings 9, coverage 100.0%)" in measured
    assert "spectral_median not run" in measured
    assert set(claims.verdict) == {"not testable here"}  # the method as published was not run


def test_real_data_comes_first_and_the_page_stands_alone(tmp_path, study):
    studies = [study(d, "heart_rate", d, scores=SCORES) for d in ("simulated", "real")]
    page, _ = render(tmp_path, *studies)
    assert re.findall(r'<section id="(\w+)\.study"', page) == ["real", "simulated"]
    assert page.count("This study's data is simulated") == 1
    links, ids = re.findall(r'(?:href|src)="(.*?)"', page), re.findall(r' id="(.*?)"', page)
    assert len(ids) == len(set(ids)) and set(links) <= {f"#{each}" for each in ids}
    assert "<i>" not in page and str(tmp_path) not in page
    assert render(tmp_path, *studies)[0] == page


def test_a_kind_without_a_file_gets_its_tables_cut_and_without_file_names(tmp_path, study):
    rows = {"subject": [f"{n:03d}" for n in range(200)], "file": "Zelda Quist.fit"}
    new = study("new", "unheard_of", counts=rows)
    new["tables"]["counts"] = ("A caption.", "subject file")
    page, _ = render(tmp_path, new)
    assert f"<td>{MOST_ROWS - 1:03d}</td>" in page and f"<td>{MOST_ROWS:03d}</td>" not in page
    assert f"The first {MOST_ROWS} of 200 rows" in page and "new/tables/counts.csv" in page
    assert "Zelda" not in page


def test_types_are_the_tables_own_whatever_a_column_is_called(tmp_path, study):
    rows = {"ring": ["007", "1e3"], "level": [72.0, 96.0], "peaks_s": pd.array([3, None], "Int64")}
    rows |= {"worn": [True, False], "note": ["", "'=kept"], "either": [1, "a"]}
    page, _ = render(tmp_path, study("new", "unheard_of", levels=rows))
    cells = re.findall(r"<td[^>]*>(.*?)</td>", html.unescape(page))[:12]
    assert " ".join(cells) == "007 72.00 3 yes – 1 1e3 96.00 – no '=kept a"


def test_a_finding_gives_an_interval_where_there_is_one(tmp_path, study):
    page, _ = render(tmp_path, study("own", "heart_rate", scores=SCORES | {"site": ["a", "b"]}))
    assert "MAE 31.00 bpm (95% interval 20.00 to 40.00);" in page and "MAE 4.25 bpm;" in page


def test_a_finding_links_to_its_table_and_the_table_names_its_source(tmp_path, study):
    own = study("own", "heart_rate", scores=SCORES, other={"x": [1]})
    page, _ = render(tmp_path, own | {"reads": {"table.scores": "set_scores"}})
    assert set(re.findall(r'href="#(own\.table\.\w+)"', page)) == {"own.table.scores"}
    assert 'id="own.table.scores"' in page
    assert "<code>tables_own</code> from <code>data/set_scores.parquet</code>." in page
