"""The fold procedure from scikit-learn's public parts, for the tests and the benchmark."""

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.feature_selection import SelectKBest
from sklearn.metrics import roc_curve
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.tree import DecisionTreeClassifier

from wearlab.methods.screening.selection import davies_bouldin


class YoudenTree(ClassifierMixin, BaseEstimator):
    def __init__(self, seed=0):
        self.seed = seed

    def fit(self, x, y):
        self.tree_ = DecisionTreeClassifier(min_samples_split=10, random_state=self.seed).fit(x, y)
        self.classes_ = self.tree_.classes_
        false, true, cuts = roc_curve(y, self.tree_.predict_proba(x)[:, 1])
        self.cut_ = cuts[np.argmax((true - false).round(12))]
        return self

    def predict(self, x):
        return self.tree_.predict_proba(x)[:, 1] >= self.cut_


def separation(z, y):
    return -davies_bouldin(z[None], y[None])[0]


def pipeline(keep, seed, *first):
    return make_pipeline(
        *first, StandardScaler(), SelectKBest(separation, k=keep), YoudenTree(seed)
    )
