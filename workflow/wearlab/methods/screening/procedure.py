"""What is done inside each fold."""

from dataclasses import dataclass

from wearlab.arrays import whole
from wearlab.errors import InputError, suggest

CLASSIFIERS = ("tree", "logistic", "forest", "svm")
SELECTORS = ("davies_bouldin", "anova", "none")


@dataclass(frozen=True)
class Procedure:
    """The defaults are the thesis's. The selector ``none`` ignores ``n_features``."""

    classifier: str = "tree"
    selector: str = "davies_bouldin"
    n_features: int = 10
    seed: int = 0
    folds: int | None = None  # None leaves out one group, or subject, at a time

    def __post_init__(self) -> None:
        for kind, valid in (("classifier", CLASSIFIERS), ("selector", SELECTORS)):
            if (name := getattr(self, kind)) not in valid:
                raise InputError(f"there is no {kind} {name!r}", suggest(name, valid))
        whole(self.n_features, "n_features", least=1)
        whole(self.seed, "seed", least=0)
        if self.folds is not None:
            whole(self.folds, "folds", least=2)
