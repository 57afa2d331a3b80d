"""Which stored model scores which recording."""

from copy import deepcopy
from typing import Any

import pandas as pd

from wearlab.designs.agreement.estimates.estimate import ModelFor
from wearlab.designs.agreement.estimates.models import unpacked
from wearlab.designs.agreement.estimates.tables import Segment
from wearlab.errors import InputError


def held_out_models(folds: pd.DataFrame | None, models: pd.DataFrame) -> ModelFor:
    """Without ``folds`` there is one model, which learned from other datasets."""
    read: dict[int, Any] = {}

    def model_for(row: Segment) -> Any:
        own = models
        if folds is not None:
            fold = folds.fold[(folds.subject == row.subject) & (folds.session == row.session)]
            own = models[models.fold.isin(fold)]
        if own.empty:
            raise InputError("no other subject to learn from")
        if (number := own.fold.iloc[0]) not in read:
            read[number] = unpacked(own)
        return deepcopy(read[number])  # so that no recording learns from the one before

    return model_for
