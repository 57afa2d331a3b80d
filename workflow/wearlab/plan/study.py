"""One planned study: what it is stamped with, and the files that it publishes."""

from dataclasses import dataclass
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from wearlab.outputs.spec import FigureSpec, Spec, TableSpec
from wearlab.plan.datasets import Dataset

_FORMATS = {TableSpec: ("tables", "csv", "tex"), FigureSpec: ("figures", "pdf", "png")}


@dataclass(frozen=True)
class Study:
    name: str
    settings: dict[str, Any]
    datasets: tuple[Dataset, ...]
    methods: list[str]

    @property
    def kind(self) -> str:
        return self.settings["kind"]

    @property
    def dataset(self) -> Dataset:
        return self.datasets[0]

    @property
    def about(self) -> dict[str, str]:
        """What each of its tables and figures is stamped with."""
        simulated = self.kind == "calibration" or any(
            d.origin == "simulated" for d in self.datasets
        )
        return {
            "title": self.settings.get("title") or self.dataset.title,
            "data": "simulated" if simulated else "real",
            "notice": self._declared("NOTICE"),
        }

    @property
    def measured(self) -> list[str]:
        """A companion study's tables for each shard; none for the kinds with rules of their own."""
        return self._declared("MEASURED").split()

    @property
    def code(self) -> list[str]:
        """A companion study's module, and those that it loads by name."""
        by_name = self._declared("LOADS").split()
        return [f"wearlab.studies.{self.kind}", *by_name]

    @property
    def has_libraries(self) -> bool:
        """Whether what its kind needs from the camera extra is installed."""
        return all(find_spec(module) for module in self._declared("NEEDS").split())

    def _declared(self, name: str) -> str:
        return getattr(import_module(f"wearlab.outputs.{self.kind}"), name, "")

    def specs(self, of_type: type) -> list[Any]:
        specs: list[Spec] = import_module(f"wearlab.outputs.{self.kind}").outputs(self.settings)
        return [spec for spec in specs if isinstance(spec, of_type)]

    def reads(self, of_type: type) -> dict[str, str]:
        names = {name for spec in self.specs(of_type) for name in spec.reads.split()}
        return {name: f"results/{self.name}/data/{name}.parquet" for name in sorted(names)}

    def files(self, of_type: type) -> dict[str, list[str]]:
        """The paths of its tables or its figures, by format."""
        folder, *formats = _FORMATS[of_type]
        stems = [f"results/{self.name}/{folder}/{spec.name}" for spec in self.specs(of_type)]
        return {suffix: [f"{stem}.{suffix}" for stem in stems] for suffix in formats}

    def published(self) -> list[str]:
        return [path for kind in _FORMATS for paths in self.files(kind).values() for path in paths]

    @property
    def provenance(self) -> str:
        return f"results/{self.name}/data/provenance.json"

    def targets(self) -> list[str]:
        return [*self.published(), self.provenance]
