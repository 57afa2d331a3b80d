"""The usable shares, beside the published ones."""

import pandas as pd

from wearlab.papers.mhealth_symposium.published import USABLE_PCT

_GAIN = ["gain_pct", "gain_low", "gain_high"]


def beside_published(shares: pd.DataFrame) -> pd.DataFrame:
    published = shares.signal.map(USABLE_PCT)
    return shares.drop(columns=_GAIN).assign(published_usable_pct=published).join(shares[_GAIN])
