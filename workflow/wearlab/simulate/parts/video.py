"""Write rendered frames as a video file."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from wearlab.files import PathLike
from wearlab.methods.camera.photo import needed
from wearlab.methods.camera.video import Frame

_TICKS_HZ = 90_000


def write_video(
    path: PathLike,
    frames: Iterable[Frame],
    rate_hz: float,
    times_s: Sequence[float] | None = None,
    crf: int = 0,
) -> None:
    """Write uint8 RGB frames as H.264 in RGB, which is lossless at ``crf`` 0.

    The suffix chooses the container: .mp4, .mov or .mkv. ``times_s`` gives uneven frame times.
    """
    av, tick = needed("av", "video needs PyAV"), Fraction(1, _TICKS_HZ)
    with av.open(f"file:{path}", "w", options={"fflags": "+bitexact"}) as container:
        options = {"crf": str(crf), "preset": "ultrafast", "threads": "1"}
        rate = Fraction(rate_hz).limit_denominator(1001)
        stream = container.add_stream("libx264rgb", rate, options=options)
        stream.codec_context.pix_fmt, stream.codec_context.time_base = "rgb24", tick
        for index, rgb in enumerate(frames):
            if index == 0:
                stream.codec_context.height, stream.codec_context.width = rgb.shape[:2]
            frame = av.VideoFrame.from_ndarray(rgb, format="rgb24")
            time_s = index / rate_hz if times_s is None else times_s[index]
            frame.pts, frame.time_base = round(time_s * _TICKS_HZ), tick
            container.mux(stream.encode(frame))
        container.mux(stream.encode())
