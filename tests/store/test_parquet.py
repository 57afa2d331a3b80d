import pytest

from wearlab.store.parquet import Table

OLD = Table("scores", "subject windows:int")
VALUES = {"text": "a", "float": 0.5, "int": 3, "bool": True, "bytes": b"a", "floats": [0.5]}


@pytest.mark.parametrize(("kind", "value"), VALUES.items())
def test_a_table_older_than_a_column_opens_with_it_empty(tmp_path, kind, value):
    table = Table("scores", f"subject added:{kind} windows:int")
    old, new, again = (tmp_path / name for name in ("old", "new", "again"))
    OLD.write([{"subject": "007", "windows": 5}], old)
    table.write([{"subject": "NA", "added": value, "windows": 6}], new)
    assert list(table.read(old)) == ["subject", "added", "windows"]
    assert table.read(old).added.isna().all()
    table.write(table.read([old, new]), again)
    both = table.read(again)
    assert list(both.windows) == [5, 6] and list(both.added.isna()) == [True, False]
    assert both.added[1] == value
    assert list(OLD.read(new)) == ["subject", "windows", "added"]  # a dropped column still opens
