"""What the report needs of the plan, as plain values that can be a rule's parameter."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from wearlab.datasets._source import public_set
from wearlab.outputs.spec import FigureSpec, TableSpec
from wearlab.plan.datasets import Dataset
from wearlab.plan.plan import Plan
from wearlab.plan.study import Study


def outline(plan: Plan) -> dict[str, Any]:
    """It holds no file of a user's, so none of their names can reach the page."""
    return {
        "studies": [_study(plan, study) for study in plan.studies.values()],
        "need_camera": plan.need_camera,
        "left_out": list(plan.left_out),
    }


def inputs(plan: Plan) -> list[str]:
    return [path for path in plan.targets() if path.endswith((".csv", ".png"))]


def sources() -> list[Path]:
    """The report's files that no import names."""
    here = Path(__file__).parent
    return [here / "page.html.jinja", here / "claims.toml", *sorted(here.glob("kinds/*.py"))]


def for_snakemake_report(
    study: Study, of_type: type, report: Callable[..., str]
) -> dict[str, list[str]]:
    """A study's files by format, with CSV and PNG marked by Snakemake's ``report``."""
    category = f"{study.name} ({study.about['data']} data)"

    def marked(path: str) -> str:
        # The exclusions table names source files, and those can hold a person's name.
        is_shown = path.endswith((".csv", ".png")) and not path.endswith("/exclusions.csv")
        return report(path, category=category) if is_shown else path

    return {suffix: list(map(marked, paths)) for suffix, paths in study.files(of_type).items()}


def _study(plan: Plan, study: Study) -> dict[str, Any]:
    return study.about | {
        "name": study.name,
        "kind": study.kind,
        "tables": {spec.name: (spec.caption, spec.shown) for spec in study.specs(TableSpec)},
        "figures": {spec.name: spec.caption for spec in study.specs(FigureSpec)},
        "reads": {
            f"{word}.{spec.name}": spec.reads
            for word, of_type in (("table", TableSpec), ("figure", FigureSpec))
            for spec in study.specs(of_type)
        },
        "methods": {name: _method(plan, name) for name in study.methods if name in plan.methods},
        "datasets": {dataset.name: _credit(dataset) for dataset in study.datasets},
        "featured": study.settings.get("featured_model", ""),
    }


def _method(plan: Plan, name: str) -> str:
    estimator = plan.methods[name].estimator
    variant = f"{estimator.name} with other settings. " if name != estimator.name else ""
    return variant + (estimator.info.citation or "No citation is given.")


def _credit(dataset: Dataset) -> dict[str, str]:
    if dataset.origin == "simulated":
        return {"Origin": "Made by wearlab's simulator. Nobody was recorded."}
    if dataset.origin != "public":
        return {"Origin": "The study's own recordings, under its own terms."}
    source = public_set(dataset.name).SOURCE
    return {
        "Credit": source.publisher,
        "Terms": source.terms,
        "Extent": source.extent,
        "Copy used": f"{source.repository} on GitHub, at commit {source.commit}",
        "Citation": source.citation,
        "Home": source.home,
    }
