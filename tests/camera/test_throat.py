import struct
import sys
import zlib

import numpy as np
import pytest
from sklearn.svm import SVC

import wearlab
from companion_study import shard_of
from wearlab.camera.photo import load_photograph
from wearlab.camera.throat import throat_colour, to_lab, to_srgb
from wearlab.kinds.throat import study as throat
from wearlab.kinds.throat.tables import COLOURS, MODEL_SCORES, PREDICTIONS
from wearlab.screening import validation
from wearlab.screening.classifiers import classifier
from wearlab.sheets.load import load_subject
from wearlab.sheets.study import read_sheets
from wearlab.simulate.throat import mouth, write_cohort
from wearlab.store.tables import EXCLUSIONS

pytest.importorskip("skimage")
Image = pytest.importorskip("PIL.Image")
SETTINGS = {"label": "diagnosis", "positive": None, "strata": "", "permutations": 0, "seed": 0}


def scene(redness=0.0):
    return mouth(np.random.default_rng(0), np.array([0.5, 0.17, 0.16]), redness, 0)


def save(path, rgb, **options):
    Image.fromarray(np.round(255 * rgb).astype(np.uint8)).save(path, **options)
    return path


def test_red_has_its_known_lab_value(tmp_path):
    red = load_photograph(save(tmp_path / "red.png", np.ones((4, 4, 3)) * [1, 0, 0]))
    np.testing.assert_allclose(to_lab(red)[0, 0], [53.24, 80.09, 67.20], atol=0.02)


@pytest.mark.parametrize(("orientation", "turns"), [(1, 0), (3, 2), (6, 1), (8, 3)])
def test_exif_turns_a_photograph_upright(tmp_path, orientation, turns):
    upright, exif = to_srgb(scene()), Image.Exif()
    exif[0x0112] = orientation
    path = save(tmp_path / "a.jpg", np.rot90(upright, turns), exif=exif, quality=98)
    assert np.abs(load_photograph(path) - upright).mean() < 0.01


def test_correction_removes_the_light_and_keeps_the_redness():
    plain = throat_colour(to_srgb(scene()))
    np.testing.assert_allclose(throat_colour(to_srgb(scene() * [0.7, 0.5, 0.3])), plain, atol=0.1)
    assert throat_colour(to_srgb(scene(redness=1)))[1] > plain[1] + 5


@pytest.mark.parametrize(
    ("light", "reason"),
    [
        (scene() * 0.02, "too dark"),
        (scene() * 5, "saturated"),
        (scene()[..., ::-1], "no throat"),
        (np.ones((64, 64, 3)) * [0.5, 0.1, 0.1], "no throat"),
        (np.random.default_rng(0).random((64, 64, 3)) * 0.9, "no throat"),
        (scene()[:8], "too small"),
    ],
)
def test_a_useless_photograph_gets_a_reason(tmp_path, light, reason):
    with pytest.raises(wearlab.InputError, match=reason):
        wearlab.read(save(tmp_path / "a.png", to_srgb(light)))


@pytest.mark.parametrize("name", ["a.jpg", "a.png"])
def test_a_truncated_file_gets_a_reason(tmp_path, name):
    path = save(tmp_path / name, to_srgb(scene()))
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 2 // 3])
    with pytest.raises(wearlab.InputError, match="cut short"):
        wearlab.read(path)


@pytest.mark.parametrize("side", [9000, 12_000, 60_000])
def test_a_huge_image_is_refused_from_its_header(tmp_path, side):
    path = save(tmp_path / "a.png", np.zeros((1, 1, 3)))
    data = bytearray(path.read_bytes())
    data[16:24] = struct.pack(">II", side, side)
    data[29:33] = struct.pack(">I", zlib.crc32(data[12:29]))
    path.write_bytes(data)
    with pytest.raises(wearlab.InputError, match="64 million pixels"):
        wearlab.read(path)


@pytest.mark.parametrize("module", ["PIL", "skimage.color"])
def test_a_missing_library_names_the_extra(tmp_path, monkeypatch, module):
    path = save(tmp_path / "a.png", to_srgb(scene()))
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(wearlab.InputError, match="camera extra"):
        wearlab.read(path)


def test_the_svm_scores_as_a_balanced_one_of_scikit_learn():
    z, y = np.random.default_rng(0).normal(size=(21, 3)), np.arange(20) < 7
    peer = SVC(kernel="linear", class_weight="balanced").fit(z[:-1], y)
    (scores,) = classifier("svm")(z.T[None], y[None], 0)
    np.testing.assert_allclose(scores, peer.decision_function(z), atol=0.01)


@pytest.fixture(scope="module")
def shard(tmp_path_factory):
    """S00 has a third, dark photograph; S01 is left out by the sheet."""
    folder = tmp_path_factory.mktemp("throats")
    write_cohort(folder, [f"S{n:02d}" for n in range(16)], seed=0)
    save(folder / "S00/3.png", np.zeros((64, 64, 3)))
    (folder / "exclusions.csv").write_text("subject,reason\nS01,withdrew\n")
    rows = read_sheets({path.stem: path for path in folder.glob("*.csv")})
    return shard_of(lambda subject: load_subject(rows[subject]), list(rows), folder)


def test_only_colours_are_stored_and_a_bad_photograph_costs_only_itself(shard):
    assert shard.store.streams.samples.tolist() == [3] + [2] * 15
    tables = throat.measure(shard, SETTINGS)
    values = tables[COLOURS].subject.value_counts()
    assert set(values) == {2 * 4}
    assert set(shard.subjects.subject) - set(values.index) == {"S01"}
    (refusal,) = tables[EXCLUSIONS].itertuples()
    assert refusal.subject == "S00"
    assert refusal.reason.startswith("photograph 3: it is too dark")


def test_a_patients_photographs_never_fall_on_both_sides_of_a_fold(shard, monkeypatch):
    trained = []

    def watched(name):
        def fit(z, y, seed):
            if z.shape[2] == y.shape[1] + 1:  # not the pairs for the AUC
                trained.extend(fold.T[:-1].copy() for fold in z)
            return classifier(name)(z, y, seed)

        return fit

    monkeypatch.setattr(validation, "classifier", watched)
    colours = throat.measure(shard, SETTINGS)[COLOURS]
    tables = throat.conclude({COLOURS.name: colours}, shard.subjects, SETTINGS)
    assert tables[PREDICTIONS].subject.is_unique
    assert [len(z) for z in trained] == [14] * 15
    for row in colours.index[(colours.subject == "S00") & (colours.feature == "a")]:
        before, changed = list(trained[:15]), colours.copy()
        changed.loc[row, "value"] += 50
        throat.conclude({COLOURS.name: changed}, shard.subjects, SETTINGS)
        np.testing.assert_array_equal(trained[-15], before[0])  # the fold that scores S00
        assert not np.allclose(trained[-14], before[1])


def test_a_patient_without_a_label_is_listed(shard):
    colours = throat.measure(shard, SETTINGS)[COLOURS]
    subjects = shard.subjects.query("not (subject == 'S02' and attribute == 'diagnosis')")
    tables = throat.conclude({COLOURS.name: colours}, subjects, SETTINGS)
    assert tables[EXCLUSIONS].subject.tolist() == ["S02"]


def test_the_svm_is_tested_beside_the_majority_class(shard):
    colours = throat.measure(shard, SETTINGS)[COLOURS]
    labels = shard.subjects[shard.subjects.attribute == "diagnosis"].set_index("subject").value
    colours["value"] += 100 * colours.subject.map(labels).eq("yes")
    settings = SETTINGS | {"permutations": 24}
    scores = throat.conclude({COLOURS.name: colours}, shard.subjects, settings)[MODEL_SCORES]
    assert scores.model.tolist() == ["colour", "majority class"]
    assert scores.balanced_accuracy.tolist() == [1, 0.5]
    assert scores.coverage.tolist() == [15 / 16] * 2
    assert scores.p_value[0] == pytest.approx(1 / 25)
