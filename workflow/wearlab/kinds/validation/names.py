"""Devices as a sentence names them."""

import pandas as pd

from wearlab.kinds.validation.tables import DEVICE
from wearlab.publish.names import name, sensor


def device_names(table: pd.DataFrame) -> dict[tuple[str, str], str]:
    """By device and site. The site is named only for a device that was worn at several."""
    worn = table[DEVICE].drop_duplicates()
    return {
        (device, site): sensor(device, site) if twice else name(device)
        for device, site, twice in zip(
            worn.device, worn.site, worn.device.duplicated(False), strict=True
        )
    }
