"""A student's estimator, with the files beside it and the mistakes that students make."""

import numpy as np
import pytest

from wearlab import InputError, estimate_hr
from wearlab.plan.code import code_hash, users_files
from wearlab.plugins import blamed_on_code, import_file

PPG = np.sin(2 * np.pi * 1.25 * np.arange(0, 20, 0.04))


def written(folder, body, head=""):
    (folder / "mine.py").write_text(f"{head}\ndef estimate(signals):\n    {body}\n")
    return folder / "mine.py"


@pytest.mark.parametrize(
    ("head", "helper"),
    [
        ("from ._rates import BPM", "_rates.py"),
        ("from . import _rates; BPM = _rates.BPM", "_rates.py"),
        ("from rates_a import BPM", "rates_a.py"),
        ("import math, rates_b as b; BPM = b.BPM", "rates_b.py"),
        ("from rates_c.usual import BPM", "rates_c/usual.py"),
    ],
)
def test_a_helper_is_imported_and_an_edit_to_it_is_noticed(head, helper, tmp_path):
    path = written(tmp_path, "return BPM", head)
    (tmp_path / helper).parent.mkdir(exist_ok=True)
    (tmp_path / helper).write_text("BPM = 77\n")
    (tmp_path / "mine.json").write_text("{}")
    (tmp_path / "unrelated.py").touch()
    assert (estimate_hr(PPG, 25, method=path).bpm == 77).all()
    assert set(users_files([path])) == {path, tmp_path / helper, tmp_path / "mine.json"}
    before = code_hash("estimate.py", path)
    (tmp_path / helper).write_text("BPM = 78\n")
    assert code_hash("estimate.py", path) != before


@pytest.mark.parametrize(
    ("body", "told"),
    [
        ("pass", "returned nothing"),
        ("return 1.25", "about 1.25, which cannot be in bpm"),
        ("return signals.starts_s, 75", "a quality outside 0 to 1"),
        ("return signals.starts_s[:, None] + 75", r"returned \(7, 1\), not one value"),
    ],
)
def test_a_wrong_answer_gets_one_line(body, told, tmp_path):
    path = written(tmp_path, body)
    with pytest.raises(InputError, match=told), blamed_on_code(path, "(trial 1)"):
        estimate_hr(PPG, 25, method=path)


def test_an_exception_shows_the_frames_of_the_users_folder_alone(tmp_path):
    (tmp_path / "_helper.py").write_text("import numpy\ndef rate():\n    return numpy.stack([])\n")
    path = written(tmp_path, "return rate()", "from ._helper import rate")
    with pytest.raises(InputError) as caught, blamed_on_code(path, "(trial 1)"):
        estimate_hr(PPG, 25, method=path)
    assert [line.strip() for line in str(caught.value).splitlines() if line.strip(" ^~")] == [
        f"{path}: it raised an exception (trial 1). Traceback:",
        f'File "{path}", line 3, in estimate',
        "return rate()",
        f'File "{tmp_path / "_helper.py"}", line 3, in rate',
        "return numpy.stack([])",
        "ValueError: need at least one array to stack",
    ]


def test_an_exception_from_elsewhere_is_not_blamed_on_the_file(tmp_path):
    with pytest.raises(ValueError, match=r"^need at least"), blamed_on_code(tmp_path / "mine.py"):
        np.stack([])


def test_a_parameter_needs_its_star(tmp_path):
    with pytest.raises(InputError, match=r"after a \*"):
        estimate_hr(PPG, 25, method=written(tmp_path, "return 75"), padding=2)


@pytest.mark.parametrize(
    ("other", "arguments", "told"),
    [
        ("train", "signals, model", "missing .*'model'.*define `fit"),
        ("fit", "signals", r"too many .*`estimate\(signals, model\)`"),
    ],
)
def test_a_model_that_does_not_arrive_is_explained(other, arguments, told, tmp_path):
    path = tmp_path / "mine.py"
    path.write_text(f"def {other}(examples): ...\ndef estimate({arguments}):\n    model.predict()")
    with pytest.raises(InputError, match=f"mine.py: .*{told}"), blamed_on_code(path):
        estimate_hr(PPG, 25, method=path)


def test_any_function_that_refuses_its_arguments_names_its_file(tmp_path):
    (path := tmp_path / "jerk.py").write_text("def features(values): ...")
    with pytest.raises(InputError, match=r"jerk.py: features\(\) takes 1"), blamed_on_code(path):
        import_file(path).features(PPG, 25)
