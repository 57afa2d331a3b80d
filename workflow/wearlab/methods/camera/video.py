"""A video file's frames, one at a time, upright and at their own times."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wearlab.errors import InputError, raise_machine_fault
from wearlab.files import PathLike
from wearlab.methods.camera.photo import needed

Frame = NDArray[np.uint8]

MOST_BYTES = 4 * 2**30
MOST_PIXELS = 4096 * 2304
LONGEST_S = 3600.0
MOST_FRAMES = 240 * 3600
_AGAIN = "Copy it from the camera again."
_SHORTER = "Cut it shorter, or record at a lower resolution."
_STILL_OR_SOUND = (b"heic", b"heix", b"mif1", b"avif", b"M4A ")


def container_of(head: bytes) -> str | None:
    """FFmpeg's name for the container that starts with these bytes, if it is one that we read."""
    if head[4:8] == b"ftyp":
        return None if head[8:12] in _STILL_OR_SOUND else "mov"
    if head[:1] == b"\0" and head[4:8] in (b"moov", b"mdat", b"wide", b"free"):
        return "mov"
    if head[:4] == b"RIFF" and head[8:12] == b"AVI ":
        return "avi"
    return "matroska" if head[:4] == b"\x1aE\xdf\xa3" else None


def frames(path: PathLike, longest_side: int = 320) -> Iterator[tuple[float, Frame]]:
    """Each frame's seconds since the first, and its upright RGB, scaled down to ``longest_side``.

    Damage that shows only while decoding raises ``InputError`` then, so read to the end before
    trusting any frame.
    """
    av, path = needed("av", "video needs PyAV"), Path(path)
    # Cameras write titles in any encoding. From version 19, PyAV allows for that unasked.
    lenient = {"metadata_errors": "ignore"} if int(av.__version__.split(".")[0]) < 19 else {}
    try:
        name = _checked_container(path)
        # An open file and a named container: FFmpeg then follows no URL and reads no playlist.
        with path.open("rb") as file, av.open(file, format=name, **lenient) as container:
            stream = _checked_stream(container)
            for time_s, frame in _timed(container, stream):
                yield time_s, _upright(frame, longest_side)
    except InputError as error:
        raise InputError(error.cause, error.fix, path) from None
    except (av.FFmpegError, OSError) as error:
        raise_machine_fault(error)
        raise InputError("the video is damaged or cut short", _AGAIN, path) from error


def _checked_container(path: Path) -> str:
    if not path.is_file():
        raise InputError("there is no such file", "Name a video file on this computer.")
    if (size := path.stat().st_size) > MOST_BYTES:
        raise InputError(f"the video is over {MOST_BYTES / 2**30:g} GiB", _SHORTER)
    with path.open("rb") as file:
        head = file.read(256)
    if (name := container_of(head)) is None:
        raise InputError("it is not an MP4, MOV, AVI, MKV or WebM video", "Convert it to one.")
    if _stated_bytes(name, head) > size:
        raise InputError("the video is cut short", _AGAIN)
    return name


def _stated_bytes(name: str, head: bytes) -> int:
    """Return the length that an AVI or Matroska header promises. A live recording promises none."""
    if name == "avi":
        stated = int.from_bytes(head[4:8], "little")
        return 0 if stated == 2**32 - 1 else 8 + stated
    at = head.find(b"\x18S\x80g") + 4  # the Segment, then its size as a variable-length integer
    if name != "matroska" or not 4 <= at < len(head) or not head[at]:
        return 0
    width = 9 - head[at].bit_length()
    unknown = (1 << 7 * width) - 1
    stated = int.from_bytes(head[at : at + width], "big") & unknown
    return 0 if stated == unknown else at + width + stated


def _checked_stream(container: Any) -> Any:
    if not container.streams.video or container.streams.video[0].codec_context is None:
        raise InputError("it holds no picture that can be decoded", "Record it again as H.264.")
    stream = container.streams.video[0]
    _check_limits(stream.codec_context, (container.duration or 0) / 1e6, stream.frames)
    stream.codec_context.thread_count = 1
    return stream


def _check_limits(picture: Any, duration_s: float, count: int) -> None:
    if picture.width * picture.height > MOST_PIXELS:
        raise InputError("the video's resolution is over 4096 x 2304", _SHORTER)
    if duration_s > LONGEST_S or count > MOST_FRAMES:
        raise InputError(f"the video is over {LONGEST_S / 60:g} minutes long", _SHORTER)


def _timed(container: Any, stream: Any) -> Iterator[tuple[float, Any]]:
    first_s, last_s, count = None, -1.0, 0
    for packet in container.demux(stream):
        if packet.is_corrupt:
            raise InputError("the video is damaged or cut short", _AGAIN)
        for frame in packet.decode():
            # AVI stamps its frames in decoding order only.
            stamp = frame.dts if container.format.name == "avi" else frame.pts
            if stamp is None:
                continue
            stamp_s = float(stamp * stream.time_base)
            first_s = stamp_s if first_s is None else first_s
            _check_limits(frame, stamp_s - first_s, count := count + 1)
            if stamp_s - first_s > last_s:
                yield (last_s := stamp_s - first_s), frame
    if first_s is None:
        raise InputError("the video has no frames", _AGAIN)
    stated_s = float((stream.duration or 0) * stream.time_base)
    if last_s + max(1.0, 2 * last_s / count) < stated_s:
        raise InputError(f"the video is cut short after {last_s:.0f} s", _AGAIN)


def _upright(frame: Any, longest_side: int) -> Frame:
    scale = min(longest_side / max(frame.width, frame.height), 1.0)
    width, height = (max(round(side * scale), 1) for side in (frame.width, frame.height))
    rgb = frame.reformat(width, height, "rgb24", interpolation="AREA").to_ndarray()
    return np.ascontiguousarray(np.rot90(rgb, round(frame.rotation / 90)))
