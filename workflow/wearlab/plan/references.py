"""The works that a study cites, as its kind, estimators and data sets name them."""

from pathlib import Path

from wearlab.errors import CodeError, suggest
from wearlab.locations import PACKAGE
from wearlab.plan.plan import Plan
from wearlab.plan.study import Study
from wearlab.plugins import DATASETS
from wearlab.publish.bibtex import Work, entry, read_entries

LIBRARY = PACKAGE / "references.bib"


def references(plan: Plan, study: Study) -> list[Work]:
    works = named(study.declared.references, study.home)
    if study.declared.simulates(study.settings):
        works += named(study.declared.simulation_references, study.home)
    # The summary shows other studies' data and methods.
    for each in plan.compared if study.name == "summary" else [study]:
        for estimator in (plan.methods[name].estimator for name in each.methods):
            works += named(estimator.info.references, estimator.path) or _in_words(
                f"method-{estimator.name}", estimator.info.citation
            )
        for dataset in (dataset for dataset in each.datasets if dataset.origin == "public"):
            source = DATASETS.load(dataset.name).SOURCE
            works += named(source.references, LIBRARY) or _in_words(
                f"data-{dataset.name}", source.citation
            )
    return list(dict.fromkeys(works))


def named(keys: str, file: Path) -> list[Work]:
    """From a references.bib beside the file that names them, or else from wearlab's."""
    if not isinstance(keys, str):
        raise CodeError("its references are not text", "Separate the keys by spaces.", file)
    own, known = file.with_name(LIBRARY.name), read_entries(LIBRARY)
    known = known | (read_entries(own) if own.is_file() else {})
    works = []
    for name in keys.split():
        key, _, stream = (name, "", "") if name in known else name.partition(":")
        if key not in known:
            raise CodeError(f"no references.bib has '{key}'", suggest(key, known), file)
        works.append((key, known[key], stream))
    return works


def _in_words(key: str, citation: str) -> list[Work]:
    return [(key, entry(key, {"note": str(citation)}), "")] if citation else []
