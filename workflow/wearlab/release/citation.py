"""How to cite a release: CITATION.cff, BibTeX, and Zenodo's metadata."""

from datetime import date
from pathlib import Path
from typing import Any

import yaml

from wearlab import __version__
from wearlab.errors import InputError
from wearlab.files import write_text
from wearlab.plan.plan import Plan
from wearlab.plan.references import references
from wearlab.publish.bibtex import as_bibliography, as_sentence, entry
from wearlab.publish.citations import author_name, bibtex_authors, cited
from wearlab.release.provenance import write_json

OWN_CITATION = Path("CITATION.cff")
_UNNAMED = [{"name": "Anonymous"}]


def write_citations(folder: Path, plan: Plan, version: str, commit: str | None) -> None:
    """The authors, title and licence are those of the working folder's CITATION.cff, if any."""
    own, today = _own_citation(), date.today()
    titles = list(dict.fromkeys(study.about["title"] for study in plan.studies.values()))
    title = f"Results of {own.get('title') or '; '.join(titles)}"
    authors = own.get("authors") or _UNNAMED
    works: dict[str, str] = {}
    for study in plan.studies.values():
        works |= cited(references(plan, study), study.streams)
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
        "references": [as_sentence(work) for work in works.values()],
        **licence,
    }
    write_json(folder / ".zenodo.json", zenodo)
    ours = {"title": title, "year": str(today.year), "note": f"Version {version}"}
    entries = [entry(f"results-{version}", ours, bibtex_authors(authors)), *works.values()]
    write_text(folder / "citation.bib", as_bibliography(entries))


def _own_citation() -> dict[str, Any]:
    if not OWN_CITATION.is_file():
        return {}
    try:
        own = yaml.safe_load(OWN_CITATION.read_bytes())
        if all(author_name(author) for author in own["authors"]):
            return own
    except (yaml.YAMLError, TypeError, KeyError, AttributeError):
        pass
    raise InputError(
        "its authors cannot be read", "Give each a name or family-names.", OWN_CITATION
    )


def _creator(author: dict[str, str]) -> dict[str, str]:
    extras = {key: author[key] for key in ("affiliation", "orcid") if key in author}
    return {"name": author_name(author)} | {
        key: str(value).removeprefix("https://orcid.org/") for key, value in extras.items()
    }
