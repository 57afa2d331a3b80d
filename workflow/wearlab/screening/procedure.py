"""What is done inside each fold."""

from dataclasses import dataclass
from numbers import Integral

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
        check_whole(self.n_features, "n_features", least=1)
        check_whole(self.seed, "seed", least=0)
        if self.folds is not None:
            check_whole(self.folds, "folds", least=2)


def check_whole(value: object, name: str, least: int) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} is {value!r}", f"Give a whole number, {least} or more.")
