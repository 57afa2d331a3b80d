"""How far a file may unpack. A small file must not be able to exhaust the machine's memory."""

from wearlab.errors import InputError

LARGEST_BYTES = 512 << 20
LARGEST_RATIO = 200  # exports shrink up to about 50 times, and a run of one byte 1,000 times
MOST_VALUES_PER_BYTE = 5  # a real signal needs about a byte for each value, however it is packed
_RATIO_FROM_BYTES = 16 << 20
_RATIO_FROM_VALUES = 5_000_000
_UNPACK = "If you trust it, unpack it or save it without compression."


def check_bytes(unpacked: int, packed: int, limit_bytes: int = LARGEST_BYTES) -> None:
    if unpacked > limit_bytes:
        cause = f"it unpacks to more than the limit of {limit_bytes >> 20:,} MB"
        raise InputError(cause, "Export a shorter period.")
    check_ratio(unpacked, packed)


def check_ratio(unpacked: int, packed: int) -> None:
    if unpacked > max(_RATIO_FROM_BYTES, LARGEST_RATIO * packed):
        raise InputError(
            f"it unpacks to more than the limit of {LARGEST_RATIO} times its size", _UNPACK
        )


def check_values(values: int, packed: int) -> None:
    """Two bytes of text, or a few bits of Parquet, become eight bytes and a time in memory."""
    if values > max(_RATIO_FROM_VALUES, MOST_VALUES_PER_BYTE * packed):
        cause = (
            f"it holds more than the limit of {MOST_VALUES_PER_BYTE} values for each of its bytes"
        )
        raise InputError(cause, _UNPACK)
