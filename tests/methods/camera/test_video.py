"""The decoder and the video reader, on clips whose content is known."""

import sys

import numpy as np
import pytest

import wearlab
from wearlab.errors import InputError
from wearlab.methods.camera import video
from wearlab.simulate.parts.video import write_video

av = pytest.importorskip("av")
NOISE = np.random.default_rng(0).integers(0, 256, (60, 24, 32, 3), dtype=np.uint8)


def plain(colour, count=60):
    return np.full((count, 24, 32, 3), colour, np.uint8)


@pytest.mark.parametrize("suffix", ["mp4", "mov", "mkv"])
def test_frames_keep_their_pixels_and_uneven_times(tmp_path, suffix):
    times_s = np.cumsum([0, *np.random.default_rng(1).uniform(0.02, 0.06, 59)])
    write_video(tmp_path / f"a.{suffix}", NOISE, 30, times_s)
    read_s, pictures = zip(*video.frames(tmp_path / f"a.{suffix}"), strict=True)
    np.testing.assert_allclose(read_s, times_s, atol=1e-3)
    np.testing.assert_array_equal(pictures, NOISE)


def test_a_phone_held_upright_gives_upright_frames(tmp_path):
    write_video(path := tmp_path / "a.mp4", NOISE, 30)
    data = bytearray(path.read_bytes())
    at = data.rindex(b"tkhd") + 44
    clockwise = np.array([0, 1 << 16, 0, -(1 << 16), 0, 0, 0, 0, 1 << 30], ">i4")
    data[at : at + 36] = clockwise.tobytes()
    path.write_bytes(data)
    np.testing.assert_array_equal(next(video.frames(path))[1], np.rot90(NOISE[0], -1))
    assert next(video.frames(path, 16))[1].shape == (16, 12, 3)


@pytest.mark.parametrize(
    ("name", "codec", "options"),
    [
        ("a.mp4", "libx264", {}),
        ("a.mp4", "libx264", {"movflags": "faststart"}),
        ("a.avi", "mpeg4", {}),
        ("a.avi", "libx264", {}),
        ("a.webm", "libvpx", {}),
    ],
)
def test_a_whole_file_is_read_and_a_cut_one_refused(tmp_path, name, codec, options):
    with av.open(str(path := tmp_path / name), "w", options=options) as container:
        stream = container.add_stream(codec, 30, width=32, height=24)
        for picture in NOISE:
            container.mux(stream.encode(av.VideoFrame.from_ndarray(picture)))
        container.mux(stream.encode())
    times_s = [time_s for time_s, _ in video.frames(path)]
    assert len(times_s) >= 58  # AVI has no time for the frames that a decoder holds back
    np.testing.assert_allclose(np.diff(times_s), 1 / 30, atol=1e-3)
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 4 // 5])
    with pytest.raises(InputError, match="cut short"):
        wearlab.read(path)


@pytest.mark.parametrize("limit", ["MOST_BYTES", "MOST_PIXELS", "LONGEST_S"])
def test_a_video_past_a_limit_is_refused_before_any_frame(tmp_path, monkeypatch, limit):
    write_video(tmp_path / "a.mp4", NOISE, 30)
    monkeypatch.setattr(video, limit, 1)
    with pytest.raises(InputError, match="is over"):
        next(video.frames(tmp_path / "a.mp4"))


def test_a_playlist_is_not_followed(tmp_path):
    write_video(tmp_path / "a.mp4", NOISE, 30)
    (tmp_path / "list.mp4").write_text("ffconcat version 1.0\nfile a.mp4\n")
    with pytest.raises(InputError, match="not an MP4"):
        next(video.frames(tmp_path / "list.mp4"))


def test_without_the_extra_it_says_what_to_install(tmp_path, monkeypatch):
    write_video(tmp_path / "a.mp4", NOISE, 30)
    monkeypatch.setitem(sys.modules, "av", None)
    with pytest.raises(InputError, match="camera extra"):
        wearlab.read(tmp_path / "a.mp4")


@pytest.mark.parametrize(
    ("colour", "reason"),
    [
        ((6, 1, 1), "dark"),
        ((255, 255, 255), "saturated"),
        ((255, 0, 0), "saturated"),
        ((120, 120, 130), "no finger"),
        ((80, 48, 27), "no finger"),  # skin, seen from outside
    ],
)
def test_a_clip_without_a_pulse_gets_a_reason(tmp_path, colour, reason):
    write_video(tmp_path / "a.mp4", plain(colour), 30)
    with pytest.raises(InputError, match=reason):
        wearlab.read(tmp_path / "a.mp4")


def test_frames_without_the_finger_are_missing(tmp_path):
    write_video(tmp_path / "a.mp4", [*plain((223, 0, 16)), *NOISE[:10]], 30)
    colour, movement = wearlab.read(tmp_path / "a.mp4", start="2024-01-01T00:00Z")
    assert (colour.kind, movement.kind, colour.start.year) == ("ppg", "movement", 2024)
    assert (colour.values[:60] == (223, 0, 16)).all()
    np.testing.assert_allclose(movement.values[:60], 0.5)
    assert np.isnan(colour.values[60:]).all()
    assert np.isnan(movement.values[60:]).all()


def test_a_title_that_is_not_utf8_does_not_matter(tmp_path):
    write_video(path := tmp_path / "a.mkv", NOISE, 30)
    assert b"Lavf" in path.read_bytes()
    path.write_bytes(path.read_bytes().replace(b"Lavf", b"\xff\xfe\xe9f"))
    assert len(list(video.frames(path))) == len(NOISE)
