"""Devices and counts as a sentence names them."""

import re
from collections.abc import Iterable

import pandas as pd

from wearlab.kinds.validation.tables import DEVICE


def readable(device: str) -> str:
    """``polar_h10`` is Polar H10. A name that has capitals or spaces stays as it was written."""
    return device.replace("_", " ").title() if re.fullmatch("[a-z][a-z0-9_]*", device) else device


def device_names(table: pd.DataFrame) -> dict[tuple[str, str], str]:
    """By device and site. The site is named only for a device that was worn at several."""
    worn = table[DEVICE].drop_duplicates()
    return {
        (device, site): f"{readable(device)} ({site})" if twice else readable(device)
        for device, site, twice in zip(
            worn.device, worn.site, worn.device.duplicated(False), strict=True
        )
    }


def listed(words: Iterable[str]) -> str:
    *first, last = list(words) or [""]
    return f"{', '.join(first)} and {last}" if first else last


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
