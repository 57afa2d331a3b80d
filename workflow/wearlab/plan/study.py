"""One planned study: what it is stamped with, and the files that it publishes."""

import json
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from wearlab.errors import CodeError, InputError
from wearlab.kinds import Kind
from wearlab.plan.config import FILE, declaration
from wearlab.plan.datasets import Dataset
from wearlab.plugins import blamed_on_code, reference
from wearlab.publish.spec import FigureSpec, Spec, TableSpec
from wearlab.text.delimited import key

_EXCLUSIONS = TableSpec("exclusions", "What was left out, at which stage, and why.", "exclusions")
_FORMATS = {TableSpec: ("tables", "csv", "tex"), FigureSpec: ("figures", "pdf", "png")}


@dataclass(frozen=True)
class Study:
    name: str
    settings: dict[str, Any]
    datasets: tuple[Dataset, ...]
    methods: list[str]
    home: Path  # its kind's __init__.py
    names: dict[str, str] = field(default_factory=dict)  # apart, so that they rerun no analysis

    @cached_property
    def declared(self) -> Kind:
        return declaration(self.home)

    @property
    def kind(self) -> str:
        return self.settings["kind"]

    @property
    def dataset(self) -> Dataset:
        return self.datasets[0]

    @property
    def about(self) -> dict[str, Any]:
        """What each of its tables and figures is stamped with, and the names that they use."""
        simulated = self.declared.parts or any(d.origin == "simulated" for d in self.datasets)
        simulated = simulated or self.declared.simulates(self.settings)
        return {
            "title": self.settings.get("title")
            or (self.dataset.title if self.datasets else self.name),
            "data": "simulated" if simulated else "real",
            "notice": self.declared.notice,
            "names": self.names,
        }

    @property
    def about_tables(self) -> dict[str, Any]:
        """The same, with the name for their labels and the columns that config chose."""
        chosen = self.settings.get("table_columns", {})
        return self.about | {"study": self.name, "columns": chosen, "published": self.sheet_columns}

    @property
    def sheet_columns(self) -> list[str]:
        """The columns of the subjects sheet that config names: all that may be published."""
        keys = ["publish_columns", *self.declared.sheet_keys.split()]
        return sorted({key(name) for each in keys for name in _names(self.settings.get(each))})

    @property
    def measured_with(self) -> dict[str, Any]:
        return {k: v for k, v in self.computed_with.items() if k != "publish_columns"}

    @property
    def computed_with(self) -> dict[str, Any]:
        """Its settings, less those that only change how results are shown."""
        return {k: v for k, v in self.settings.items() if k != "table_columns"} | {"title": ""}

    @property
    def shards(self) -> list[str]:
        return list(self.dataset.shards if self.datasets else map(str, range(self.declared.parts)))

    @property
    def sources(self) -> list[str]:
        """The studies whose measures it takes as features."""
        phases = self.settings["phases"].values() if self.kind == "screening" else []
        return sorted({phase["study"] for phase in phases if "study" in phase})

    @property
    def has_libraries(self) -> bool:
        needs = self.declared.needs
        return all(map(find_spec, (needs(self.settings) if callable(needs) else needs).split()))

    def data(self, shard: str, *tables: str) -> list[str]:
        """Tables of one shard of its dataset, if it has one."""
        folders = [f"results/data/{dataset.name}/{shard}" for dataset in self.datasets[:1]]
        return [f"{folder}/{table}.parquet" for folder in folders for table in tables]

    def code(self, name: str) -> str:
        """The reference for ``file`` or ``file:function`` in its kind's folder."""
        if not name or name.startswith("wearlab."):
            return name
        module, colon, function = name.partition(":")
        path = self.home.parent.joinpath(*module.split(".")).with_suffix(".py")
        if not path.is_file():
            raise CodeError(f"it needs {path.name}", "Add it, or correct the name.", self.home)
        return reference(path) + colon + function

    def specs(self, of_type: type) -> list[Any]:
        return [spec for spec in self._specs if isinstance(spec, of_type)]

    @cached_property
    def _specs(self) -> list[Spec]:
        with blamed_on_code(self.home):
            specs = self.declared.outputs(self.settings)
        # A figure of real data bears no stamp, so a notice of the kind's own goes in its caption.
        notice = "" if self.declared.notice == Kind.notice else self.declared.notice
        return [
            replace(spec, build=self.code(spec.build))
            if isinstance(spec, TableSpec)
            else replace(
                spec, draw=self.code(spec.draw), caption=f"{spec.caption} {notice}".strip()
            )
            for spec in [*specs, *[_EXCLUSIONS] * bool(self.datasets)]
        ]

    def check_table_columns(self) -> None:
        for table in self.settings.get("table_columns", {}):
            if table not in (tables := [spec.name for spec in self.specs(TableSpec)]):
                cause = f"studies.{self.name}.table_columns names '{table}'"
                raise InputError(cause, f"Choose from: {', '.join(tables)}.", FILE)

    def reads(self, of_type: type) -> dict[str, str]:
        names = {name for spec in self.specs(of_type) for name in spec.reads.split()}
        return {name: f"results/{self.name}/data/{name}.parquet" for name in sorted(names)}

    def files(self, of_type: type) -> dict[str, list[str]]:
        """The paths of its tables or its figures, by format."""
        folder, *formats = _FORMATS[of_type]
        stems = [f"results/{self.name}/{folder}/{spec.name}" for spec in self.specs(of_type)]
        return {suffix: [f"{stem}.{suffix}" for stem in stems] for suffix in formats}

    @property
    def paragraphs(self) -> list[str]:
        return [
            f"results/{self.name}/tables/{s.name}.txt" for s in self.specs(TableSpec) if s.prose
        ]

    @property
    def figure_listing(self) -> list[str]:
        """Which figures were drawn. Later rules depend on it, since a figure may have no file."""
        return [f"results/{self.name}/data/figures.json"] * bool(self.specs(FigureSpec))

    def figure_files(self, drawn: bool = True) -> list[str]:
        """Those that the last run drew or, with ``drawn`` false, had nothing to show in."""
        skipped = {}
        with suppress(OSError, ValueError, LookupError):
            skipped = json.loads(Path(self.figure_listing[0]).read_bytes())["not_drawn"]
        paths = [path for paths in self.files(FigureSpec).values() for path in paths]
        return [path for path in paths if (Path(path).stem not in skipped) == drawn]

    def remove_empty_figures(self) -> None:
        for path in map(Path, self.figure_files(drawn=False)):
            if path.is_file() and not path.stat().st_size:
                path.unlink()

    def table_files(self) -> list[str]:
        return [
            path for paths in self.files(TableSpec).values() for path in paths
        ] + self.paragraphs

    def published(self) -> list[str]:
        return [*self.table_files(), *self.figure_files(), *self.figure_listing]

    @property
    def streams(self) -> list[str]:
        return [path for shard in self.shards for path in self.data(shard, "streams")]

    @property
    def citations(self) -> str:
        return f"results/{self.name}/citation.bib"

    @property
    def provenance(self) -> str:
        return f"results/{self.name}/data/provenance.json"


def _names(setting: Any) -> list[str]:
    """The names in a setting that is one name, a list of them or of lists, or keyed by them."""
    if isinstance(setting, list | dict):
        return [name for each in setting for name in _names(each)]
    return [str(setting)] if setting else []
