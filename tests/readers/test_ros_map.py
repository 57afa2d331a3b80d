import numpy as np
import pytest
import yaml
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image

import wearlab
from wearlab.errors import InputError

GREYS = np.array([[0, 254, 205], [254, 254, 100]], np.uint8)
CELLS = [[0, 0, np.nan], [1, 0, np.nan]]
STATED = {"resolution": 0.5, "origin": [1, 2, 0], "negate": 0}
STATED |= {"image": "map.png", "occupied_thresh": 0.65, "free_thresh": 0.196}


@pytest.fixture
def saved(tmp_path):
    def save(pixels=GREYS, name="map.png", **changes):
        Image.fromarray(pixels).save(tmp_path / name)
        (tmp_path / "map.yaml").write_text(yaml.safe_dump(STATED | {"image": name} | changes))
        return tmp_path / "map.yaml"

    return save


@pytest.mark.parametrize(
    "form",
    [
        {},
        {"name": "map.pgm"},
        {"pixels": 255 - GREYS, "negate": True},
        {"pixels": GREYS.astype(np.uint16) * 257},
        {"pixels": np.dstack([GREYS] * 3), "resolution": "5e-1"},
        {"pixels": np.uint8([[[0, 255], [254, 255], [254, 0]], [[254, 255], [254, 255], [0, 0]]])},
        {"pixels": np.uint8([[100, 0, 255], [0, 0, 50]]), "mode": "raw"},
    ],
)
def test_the_lowest_row_is_first_in_every_form(form, saved):
    cells, frame = wearlab.read(saved(**form))
    assert_array_equal(cells.values, np.array(CELLS)[:, :2])
    assert_array_equal(frame.values, [[0.5, 1, 2, 0]])


def test_an_unknown_border_is_cut_and_the_cells_stay_in_place(saved):
    pixels = np.pad(GREYS[:, ::-1], ((1, 4), (1, 0)), constant_values=205)
    _, frame = wearlab.read(saved(pixels, origin=[1, 2, np.pi / 2]))
    assert_allclose(frame.values, [[0.5, 1 - 4 * 0.5, 2 + 2 * 0.5, np.pi / 2]])


def test_a_threshold_that_frees_the_unknown_gets_a_note(saved):
    assert "unknown cells free" in wearlab.read(saved(free_thresh=0.25))[0].meta["notes"][0]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"resolution": None}, "states no resolution"),
        ({"resolution": -1}, "resolution is not"),
        ({"origin": [0, "east", 0]}, "origin is not"),
        ({"origin": 0}, "origin is not"),
        ({"negate": 2}, "negate is neither"),
        ({"free_thresh": 0.9}, "thresholds"),
        ({"mode": "binary"}, "mode is unknown"),
        ({"image": "absent.pgm"}, "is not there"),
        ({"image": "map.yaml"}, "damaged"),
        ({"pixels": 0 * GREYS}, "no cell of the map is free"),
    ],
)
def test_a_bad_map_gets_a_short_message(change, cause, saved):
    with pytest.raises(InputError, match=rf"map\.yaml: .*{cause}"):
        wearlab.read(saved(**change))


def test_a_line_that_is_not_yaml_is_named(saved):
    path = saved()
    path.write_text(path.read_text().replace("negate: ", "negate:\N{NO-BREAK SPACE}"))
    with pytest.raises(InputError, match="not valid YAML from line 3"):
        wearlab.read(path)


def test_a_cut_image_is_refused(saved):
    path = saved(name="map.pgm")
    image = path.with_suffix(".pgm")
    image.write_bytes(image.read_bytes()[:-2])
    with pytest.raises(InputError, match="cut short"):
        wearlab.read(path)


def test_willow_has_its_documented_cells(public):
    cells, _ = wearlab.read(public("willow-ros-map") / "willow-2010-02-18-0.10.yaml")
    shares = [(cells.values == level).sum() / (566 * 608) for level in (0, 1)]
    assert_allclose(shares, [0.317, 0.0016], rtol=0.02)
