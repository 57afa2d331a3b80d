"""A study's citation.bib."""

from collections.abc import Iterable

import yaml

from wearlab import __version__
from wearlab.files import PathLike, write_text
from wearlab.locations import PIPELINE
from wearlab.publish.bibtex import Work, as_bibliography, as_field, entry
from wearlab.store.tables import STREAMS


def write_study_citations(works: list[Work], streams: Iterable[str], path: PathLike) -> None:
    write_text(path, as_bibliography(cited(works, streams).values()))


def cited(works: list[Work], streams: Iterable[str]) -> dict[str, str]:
    """wearlab's entry, then the works less those for a kind of stream that the study lacks."""
    kinds = {kind for path in streams for kind in STREAMS.read(path)["kind"]}
    software = yaml.safe_load((PIPELINE / "CITATION.cff").read_bytes())
    fields = {
        "title": software["title"],
        "year": str(software["date-released"].year),
        "howpublished": f"Software, version {__version__}",
    }
    ours = {"wearlab": entry("wearlab", fields, bibtex_authors(software["authors"]))}
    return ours | {key: text for key, text, stream in works if not stream or stream in kinds}


def bibtex_authors(authors: list[dict[str, str]]) -> str:
    """Braces keep the name of a body whole."""
    names = [(as_field(author_name(author)), "name" in author) for author in authors]
    return " and ".join(f"{{{name}}}" if is_body else name for name, is_body in names)


def author_name(author: dict[str, str]) -> str:
    parts = (author.get(key) for key in ("family-names", "given-names"))
    return author.get("name") or ", ".join(filter(None, parts))
