import random

import pytest

from wearlab.release.compare import Change, study_changes, table_changes
from wearlab.release.privacy import without_paths
from wearlab.release.verify import _rounded_otherwise

TABLE = "data,subject,windows,mae_bpm\nreal,007,100000,1.23456\nreal,NA,5,\nreal,1.0,6,0\n"


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("1.23456", "1.23457", []),
        (",0\n", ",-4e-30\n", []),
        ("1.23456", "1.235", ["row 1 (subject=007), column mae_bpm: released 1.23456, now 1.235"]),
        ("100000", "100001", ["row 1 (subject=007), column windows: released 100000, now 100001"]),
        ("5,\n", "5,NA\n", ["row 2 (subject=NA), column mae_bpm: released (empty), now NA"]),
        ("007", "7", ["row 1 (subject=007) is missing", "row 1 (subject=7) is new"]),
        ("real,NA,5,\n", "", ["row 2 (subject=NA) is missing"]),
        ("windows", "n", ["column windows is missing", "column n is new"]),
        (",6,0", ",6", ["it is not a table any more (row 3 does not have 4 cells)"]),
    ],
)
def test_differences(tmp_path, old, new, expected):
    (tmp_path / "a.csv").write_text(TABLE)
    (tmp_path / "b.csv").write_text(TABLE.replace(old, new))
    assert list(map(str, table_changes(tmp_path / "a.csv", tmp_path / "b.csv"))) == expected


@pytest.mark.parametrize("seed", range(20))
def test_changed_cells_are_named_wherever_new_rows_fall(tmp_path, seed):
    rng = random.Random(seed)
    rows = [
        [method, site, str(start_s), rng.choice(["", "flat"]), str(rng.randrange(60, 63))]
        for method in "abc"
        for site in ("arm", "leg")
        for start_s in range(0, 40, 10)
    ]
    old = [list(row) for row in rng.sample(rows, rng.choice([1, 3, 12]))]
    (tmp_path / "a.csv").write_text(
        "\n".join(["method,site,start_s,reason,bpm", *map(",".join, old)])
    )
    edited = rng.sample(range(len(old)), len(old) // 2 + 1)
    for place in edited:
        rows[rows.index(old[place])][4] = "99"
    rng.shuffle(rows)
    lines = [f"x,{','.join(row)}" for row in rows]
    (tmp_path / "b.csv").write_text("\n".join(["added,method,site,start_s,reason,bpm", *lines]))
    changes = list(table_changes(tmp_path / "a.csv", tmp_path / "b.csv"))
    differences = {(c.row, c.column, c.released, c.now) for c in changes if c.what != "new"}
    assert differences == {(place + 1, "bpm", old[place][4], "99") for place in edited}
    assert len(changes) - len(differences) == 1 + len(rows) - len(old)


def test_a_table_is_new_or_missing_even_if_an_earlier_runs_file_remains(tmp_path):
    for name in ("old/tables/a", "now/tables/a", "now/tables/b", "now/tables/notes"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / f"{name}.csv").write_text(TABLE)
    (tmp_path / "now/data").mkdir()
    record = '{"format_version": 1, "outputs": {"tables/b.csv": ""}}'
    (tmp_path / "now/data/provenance.json").write_text(record)
    changes = list(study_changes(tmp_path / "old", tmp_path / "now"))
    assert changes == [Change("a.csv", "missing"), Change("b.csv", "new")]


def test_paths_leave_the_config_and_other_text_stays():
    kept = {"timezone": "America/Chicago", "trials": ["sit/stand"], "seed": 3, "table": "Desk"}
    paths = {"estimator_folder": "Zelda", "subjects": "Zelda.csv", "model": "C:\\Zelda\\net"}
    paths["table"] = "Zelda.xlsx"
    clean = without_paths({"kept": kept, "paths": paths, "estimator": "/home/Zelda/peak.py"})
    assert clean["kept"] == kept and clean["estimator"] == "peak"
    assert "Zelda" not in str(clean)


def test_only_another_processor_widens_the_tolerance_and_only_for_single_precision(tmp_path):
    methods = {"live": {"estimator": "spectral_hmm"}, "wfpv": {"estimator": "wfpv"}}
    methods["matlab"] = {"table_sha256": "0" * 64}
    pinned = {"processor": {"vectors": "X86_V3"}, "config": {"methods": methods, "settings": {}}}
    (tmp_path / "a.csv").write_text("method,bias,mae,n\nlive,0.001,1.5,9000\nwfpv,0.001,1.5,9000\n")
    (tmp_path / "b.csv").write_text(
        "method,bias,mae,n\nlive,0.0012,1.51,9001\nwfpv,0.0012,1.5,9000\n"
    )

    def changed(vectors):
        rounded = _rounded_otherwise({"s": pinned}, "s", {"processor": {"vectors": vectors}})
        changes = table_changes(tmp_path / "a.csv", tmp_path / "b.csv", rounded=rounded)
        return [(change.row, change.column) for change in changes]

    assert changed("X86_V3") == [(1, "bias"), (1, "mae"), (1, "n"), (2, "bias")]
    assert changed("X86_V4") == [(1, "mae"), (1, "n"), (2, "bias")]
