import pandas as pd
import pytest

from wearlab.kinds.heart_rate.groups import groupings

LOW, HIGH = "up to 70", "over 70"


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["61.5", "78", "70", "unknown", "90", "55"], [LOW, HIGH, LOW, "not given", HIGH, LOW]),
        (["60 kg", "80kg", "65", "75 KG"], [LOW, HIGH, LOW, HIGH]),
        (["1", "2", "1", "2", "other"], ["1", "2", "1", "2", "other"]),
        (["60 kg", "180 lb", "65 kg", "75 kg"], None),
    ],
)
def test_numbers_among_words_are_split_at_their_median(cells, expected):
    people = [f"S{number}" for number in range(len(cells))]
    subjects = pd.DataFrame({"subject": people, "attribute": "weight", "value": cells})
    found = groupings(pd.DataFrame({"subject": people, "activity": "rest"}), subjects)
    assert {name: labels.tolist() for name, labels in found}.get("weight") == expected
