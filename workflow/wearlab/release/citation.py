"""How to cite a release: CITATION.cff, BibTeX, and Zenodo's metadata."""

import re
from datetime import date
from pathlib import Path
from typing import Any

import yaml

from wearlab import __version__
from wearlab.errors import InputError
from wearlab.files import write_text
from wearlab.plan.plan import Plan
from wearlab.plugins import DATASETS
from wearlab.publish.latex_text import escape_latex
from wearlab.release.provenance import write_json

OWN_CITATION = Path("CITATION.cff")
_UNNAMED = [{"name": "Anonymous"}]


def write_citations(folder: Path, plan: Plan, version: str, commit: str | None) -> None:
    """The authors, title and licence are those of the working folder's CITATION.cff, if any."""
    own, today = _own_citation(), date.today()
    titles = list(dict.fromkeys(study.about["title"] for study in plan.studies.values()))
    title = f"Results of {own.get('title') or '; '.join(titles)}"
    authors, works = own.get("authors") or _UNNAMED, _works(plan)
    abstract = f"Tables and figures made with wearlab {__version__}. Studies: " + ", ".join(
        f"{name} ({study.about['data']} data)" for name, study in plan.studies.items()
    )
    licence = {"license": own["license"]} if isinstance(own.get("license"), str) else {}
    cff = {
        "cff-version": "1.2.0",
        "message": "Please cite these results, and the data sets and methods in citation.bib.",
        "type": "dataset",
        "title": title,
        "abstract": abstract,
        "authors": authors,
        "version": version,
        "date-released": today.isoformat(),
        **({"commit": commit} if commit else {}),
        **licence,
    }
    write_text(folder / "CITATION.cff", yaml.safe_dump(cff, sort_keys=False, allow_unicode=True))
    zenodo = {
        "upload_type": "dataset",
        "title": title,
        "description": abstract,
        "creators": [_creator(author) for author in authors],
        "version": version,
        "publication_date": today.isoformat(),
        "references": [work["note"] for work in works.values()],
        **licence,
    }
    write_json(folder / ".zenodo.json", zenodo)
    ours = {"title": title, "year": str(today.year), "note": f"Version {version}"}
    entries = [_entry(f"results-{version}", ours, authors)]
    entries += [_entry(key, work, []) for key, work in works.items()]
    write_text(folder / "citation.bib", "\n".join(entries))


def _own_citation() -> dict[str, Any]:
    if not OWN_CITATION.is_file():
        return {}
    try:
        own = yaml.safe_load(OWN_CITATION.read_bytes())
        if all(_name(author) for author in own["authors"]):
            return own
    except (yaml.YAMLError, TypeError, KeyError, AttributeError):
        pass
    raise InputError(
        "its authors cannot be read", "Give each a name or family-names.", OWN_CITATION
    )


def _works(plan: Plan) -> dict[str, dict[str, str]]:
    """The software, and the public sets and methods behind the released studies."""
    works = {"wearlab": {"title": "wearlab", "note": f"wearlab, version {__version__}"}}
    for study in plan.studies.values():
        for dataset in study.datasets:
            if dataset.origin == "public":
                source = DATASETS.load(dataset.name).SOURCE
                fields = {"title": source.title, "note": source.citation, "url": source.home}
                works[f"data-{dataset.name}"] = fields
        for estimator in (plan.methods[name].estimator for name in study.methods):
            if estimator.info.citation:
                works[f"method-{estimator.name}"] = {"note": estimator.info.citation}
    return works


def _name(author: dict[str, str]) -> str:
    parts = (author.get(key) for key in ("family-names", "given-names"))
    return author.get("name") or ", ".join(filter(None, parts))


def _creator(author: dict[str, str]) -> dict[str, str]:
    extras = {key: author[key] for key in ("affiliation", "orcid") if key in author}
    return {"name": _name(author)} | {
        key: str(value).removeprefix("https://orcid.org/") for key, value in extras.items()
    }


def _entry(key: str, fields: dict[str, str], authors: list[dict[str, str]]) -> str:
    # BibTeX counts braces even after a backslash.
    texts = {
        name: text if name == "url" else escape_latex(re.sub(r"[{}]", "", text))
        for name, text in fields.items()
    }
    names = [
        f"{{{escape_latex(_name(a))}}}" if "name" in a else escape_latex(_name(a)) for a in authors
    ]
    texts |= {"author": " and ".join(names)} if names else {"key": key}
    lines = "".join(f"  {name} = {{{text}}},\n" for name, text in texts.items())
    return f"@misc{{{key},\n{lines}}}\n"
