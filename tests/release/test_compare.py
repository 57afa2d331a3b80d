import pytest

from wearlab.release.compare import differences
from wearlab.release.privacy import without_paths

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
    assert list(differences(tmp_path / "a.csv", tmp_path / "b.csv")) == expected


def test_paths_leave_the_config_and_other_text_stays():
    kept = {"timezone": "America/Chicago", "trials": ["sit/stand"], "seed": 3}
    paths = {"estimator_folder": "Zelda", "subjects": "Zelda.csv", "model": "C:\\Zelda\\net"}
    clean = without_paths({"kept": kept, "paths": paths, "estimator": "/home/Zelda/peak.py"})
    assert clean["kept"] == kept and clean["estimator"] == "peak"
    assert "Zelda" not in str(clean)
