import struct
import sys
import zlib

import numpy as np
import pytest
from sklearn.svm import SVC

import wearlab
from companion_study import shard_of
from wearlab.designs.classification.tables import MODEL_SCORES, PREDICTIONS
from wearlab.kinds.throat import study as throat
from wearlab.kinds.throat.tables import COLOURS, DUPLICATES
from wearlab.methods.camera.duplicates import FINGERPRINT
from wearlab.methods.camera.photo import load_photograph, squared
from wearlab.methods.camera.throat import (
    FEATURES,
    correct_colour,
    throat_colour,
    throat_texture,
    to_lab,
    to_srgb,
)
from wearlab.methods.screening import validation
from wearlab.methods.screening.classifiers import classifier
from wearlab.recording.corrections import place_corrections
from wearlab.sheets.corrections import CORRECTIONS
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


def test_the_last_bit_of_a_pixel_does_not_move_a_colour():
    """As it differs between processors. Many pixels tie for the whitest here."""
    rgb = np.round(40 * to_srgb(scene() * 0.8)) / 40
    nudged = rgb + np.random.default_rng(0).choice([-2e-16, 0, 2e-16], rgb.shape)
    np.testing.assert_array_equal(squared(nudged, 64), squared(rgb, 64))
    np.testing.assert_array_equal(throat_colour(nudged), throat_colour(rgb))


def test_correction_removes_the_light_and_keeps_the_redness():
    plain = throat_colour(to_srgb(scene()))
    np.testing.assert_allclose(throat_colour(to_srgb(scene() * [0.7, 0.5, 0.3])), plain, atol=0.1)
    assert throat_colour(to_srgb(scene(redness=1)))[1] > plain[1] + 5


def test_without_a_white_the_colour_is_left_alone_and_the_texture_ignores_the_light():
    toothless = scene(redness=1)[24:80, 24:104]
    rgb = to_srgb(toothless)
    np.testing.assert_array_equal(correct_colour(rgb), rgb)
    relit = to_srgb(toothless * [1.2, 1, 0.8])
    np.testing.assert_allclose(throat_texture(relit), throat_texture(rgb), atol=0.02)


@pytest.mark.parametrize("light", [(2.5, 1, 1), (1, 1.4, 0.5), (0.7, 1, 1.4)])
def test_a_toothless_throat_is_measured_with_its_red_clipped_or_under_a_cast(light):
    assert np.isfinite(throat_colour(to_srgb(scene()[24:80, 24:104] * light))).all()


@pytest.mark.parametrize("change", ["larger", "turned", "palette", "margin", "corner"])
def test_size_orientation_and_transparency_do_not_change_the_measures(tmp_path, change):
    plain = Image.open(save(tmp_path / "a.png", to_srgb(scene())))
    margin, corner = Image.new("RGBA", (300, 200)), plain.convert("RGBA")
    margin.paste(plain, (5, 9))
    corner.paste((255, 255, 255, 0), (0, 0, 14, 14))
    changed = {
        "larger": plain.resize((1280, 960), Image.Resampling.NEAREST),
        "turned": plain.transpose(Image.Transpose.ROTATE_90),
        "palette": plain.quantize(),
        "margin": margin,
        "corner": corner,
    }
    changed[change].save(tmp_path / "b.png")
    a, b = (wearlab.read(tmp_path / name)[0].values[0, :13] for name in ("a.png", "b.png"))
    np.testing.assert_allclose(b, a, atol=0.1)


@pytest.mark.parametrize(
    ("mode", "colour", "reason"),
    [("L", 150, "no colour"), ("I;16", 30_000, "no colour"), ("RGBA", 0, "transparent")],
)
def test_a_grey_or_invisible_picture_gets_a_reason(tmp_path, mode, colour, reason):
    Image.new(mode, (64, 64), colour).save(tmp_path / "a.png")
    with pytest.raises(wearlab.InputError, match=reason):
        wearlab.read(tmp_path / "a.png")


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


def test_rounding_in_the_features_does_not_move_the_svms_scores():
    rng = np.random.default_rng(0)
    z, y = rng.normal(size=(20, 13, 200)), rng.random((20, 199)) < 0.4
    rounded_otherwise = z * (1 + 1e-8 * rng.normal(size=z.shape))
    moved = classifier("svm")(z, y, 0) - classifier("svm")(rounded_otherwise, y, 0)
    assert np.abs(moved).max() < 2e-5


def test_the_svm_scores_as_a_balanced_one_of_scikit_learn():
    z, y = np.random.default_rng(0).normal(size=(21, 3)), np.arange(20) < 7
    peer = SVC(kernel="linear", class_weight="balanced", tol=1e-12).fit(z[:-1], y)
    (scores,) = classifier("svm")(z.T[None], y[None], 0)
    np.testing.assert_allclose(scores, peer.decision_function(z), atol=0.01)


@pytest.fixture(scope="module")
def shard(tmp_path_factory):
    """S00 has a third, dark photograph; S01 is left out by the sheet."""
    folder = tmp_path_factory.mktemp("throats")
    write_cohort(folder, [f"S{n:02d}" for n in range(16)], seed=0)
    save(folder / "S00/3.png", np.zeros((64, 64, 3)))
    (folder / "exclusions.csv").write_text("subject,reason\nS01,withdrew\n")
    rows = read_sheets({path.stem: path for path in folder.glob("*.csv")}).rows
    shard = shard_of(lambda subject: load_subject(rows[subject]), list(rows), folder)
    return shard.with_edits(*place_corrections(shard, rows, dict.fromkeys(CORRECTIONS, "")))


def unrelated(colours):
    """Fingerprints drawn at random, since drawings are much alike."""
    drawn = np.random.default_rng(0).integers(2**24, size=len(colours))
    return colours.assign(value=colours.value.mask(colours.feature.isin(FINGERPRINT), drawn))


def test_only_measures_are_stored_and_a_bad_photograph_costs_only_itself(shard):
    assert shard.store.streams.samples.tolist() == [3] + [2] * 15
    tables = throat.measure(shard, SETTINGS)
    values = tables[COLOURS].subject.value_counts()
    assert set(values) == {2 * 22}
    assert set(shard.subjects.subject) - set(values.index) == {"S01"}
    (refusal,) = tables[EXCLUSIONS].itertuples()
    assert refusal.subject == "S00"
    assert refusal.reason.startswith("photograph 3: it is too dark")


def test_a_patients_photographs_never_fall_on_both_sides_of_a_fold(shard, monkeypatch):
    trained = []

    def watched(name):
        def fit(z, y, seed):
            if z.shape[1:] == (4, y.shape[1] + 1):  # the first model, and not the AUC's pairs
                trained.extend(fold.T[:-1].copy() for fold in z)
            return classifier(name)(z, y, seed)

        return fit

    monkeypatch.setattr(validation, "classifier", watched)
    colours = unrelated(throat.measure(shard, SETTINGS)[COLOURS])
    tables = throat.conclude({COLOURS.name: colours}, shard.subjects, SETTINGS)
    assert not tables[PREDICTIONS].duplicated(["model", "subject"]).any()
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
    colours["value"] += 100 * colours.subject.map(labels).eq("yes") * colours.feature.isin(FEATURES)
    colours = unrelated(colours)
    settings = SETTINGS | {"permutations": 24}
    scores = throat.conclude({COLOURS.name: colours}, shard.subjects, settings)[MODEL_SCORES]
    assert scores.role.tolist() == ["model"] * 3 + ["baseline", "confounder"]
    balanced = scores.set_index("model").balanced_accuracy
    assert balanced[["colour", "chong_features", "majority class"]].tolist() == [1, 1, 0.5]
    assert balanced["file_size_and_shape"] < 1
    assert scores.coverage.tolist() == [15 / 16] * 5
    assert scores.p_value[0] == pytest.approx(1 / 25)


def test_patients_who_share_a_photograph_are_held_out_together(shard):
    colours = unrelated(throat.measure(shard, SETTINGS)[COLOURS])
    first, second = (colours.index[colours.subject == name][:22] for name in ("S02", "S07"))
    colours.loc[second, "value"] = colours.value[first].to_numpy()
    before = throat.conclude({COLOURS.name: colours}, shard.subjects, SETTINGS)
    assert before[DUPLICATES].subject.tolist() == ["S02", "S07"]
    colours.loc[(colours.subject == "S07") & (colours.feature == "a"), "value"] += 50
    after = throat.conclude({COLOURS.name: colours}, shard.subjects, SETTINGS)
    moved = before[PREDICTIONS].score != after[PREDICTIONS].score
    assert set(after[PREDICTIONS].subject) - set(after[PREDICTIONS].subject[moved]) == {"S02"}
