"""The throat study's features and cost were set by hand. Here each fold chooses them for itself."""

import numpy as np
import pandas as pd
import pytest
from sklearn.compose import ColumnTransformer
from sklearn.metrics import roc_auc_score
from sklearn.model_selection import GridSearchCV, StratifiedGroupKFold
from sklearn.pipeline import Pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

from wearlab.datasets import throat_yoo
from wearlab.methods.camera.duplicates import FINGERPRINT, duplicate_groups
from wearlab.methods.camera.throat import FEATURES, MEAN_COLOUR, TEXTURE

pytest.importorskip("skimage")


def test_the_auc_reaches_80_percent_with_the_choices_nested(public):
    folder = public("throat-yoo")
    loaded = [tuple(throat_yoo.load(folder, subject)) for subject in throat_yoo.subjects()]
    y = np.array([label.value == "yes" for label, _ in loaded])
    streams = [signal.stream for _, signal in loaded]
    x = pd.DataFrame([stream.values[0] for stream in streams], columns=streams[0].channels)
    groups = duplicate_groups(x[list(FINGERPRINT)].to_numpy(), np.arange(len(x)))
    sets = [
        ColumnTransformer([("z", StandardScaler(), list(names))])
        for names in (MEAN_COLOUR, FEATURES, FEATURES + TEXTURE)
    ]
    search = GridSearchCV(
        Pipeline([("set", sets[0]), ("svm", SVC(kernel="linear", class_weight="balanced"))]),
        {"set": sets, "svm__C": [0.1, 1]},
        scoring="roc_auc",
        cv=StratifiedGroupKFold(3),
    )
    aucs = []
    for seen, unseen in StratifiedGroupKFold(5).split(x, y, groups):
        search.fit(x.iloc[seen], y[seen], groups=groups[seen])
        aucs.append(roc_auc_score(y[unseen], search.decision_function(x.iloc[unseen])))
    assert np.mean(aucs) >= 0.8
