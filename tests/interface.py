"""All that wearlab promises to keep, as one line for each name."""

import inspect
from dataclasses import fields

import wearlab
from wearlab import extend
from wearlab.cli.main import _parser
from wearlab.locations import PACKAGE
from wearlab.methods.heart_rate.by_name import find
from wearlab.methods.heart_rate.declared import Info
from wearlab.methods.heart_rate.signals import Example, Signals
from wearlab.methods.screening.screen import Screening
from wearlab.plan.config import kind_schema, load_config, schema
from wearlab.plugins import DATASETS, ESTIMATORS, FEATURE_SETS, READERS, SIMULATORS, import_file
from wearlab.plugins import KINDS as STUDY_KINDS
from wearlab.sheets.exclusions import NARROWING
from wearlab.sheets.study import KINDS, RECORDING
from wearlab.store.parquet import Table


def offered():
    return {*_python(), *_commands(), *_config(), *_methods(), *_sheets(), *_tables()}


def declared_tables():
    files = [file for file in PACKAGE.rglob("*.py") if "= Table(" in file.read_text()]
    modules = map(import_file, files)
    return {t.name: t for module in modules for t in vars(module).values() if isinstance(t, Table)}


def _python():
    for name in wearlab.__all__:
        yield f"python {name}"
        if inspect.isfunction(function := getattr(wearlab, name)):
            yield from (f"python {name}: {text}" for text in _arguments(function))
    yield from (f"python extend.{name}" for name in extend.__all__ if getattr(extend, name))
    for given in (wearlab.Stream, Screening, Signals, Example):
        names = {*(field.name for field in fields(given)), *vars(given)}
        yield from (f"python {given.__name__}.{name}" for name in names if name[0] != "_")


def _arguments(function):
    for place, argument in enumerate(inspect.signature(function).parameters.values()):
        if argument.kind is argument.POSITIONAL_OR_KEYWORD:
            yield f"{argument.name} is argument {place}"
        else:
            yield f"{argument.name} is {argument.kind.description}"
        if argument.default is not argument.empty:
            yield f"{argument.name} defaults to {argument.default!r}"


def _commands():
    for name, command in _parser()._subparsers._group_actions[0].choices.items():
        for action in command._actions:
            yield from (f"command {name} {w}" for w in action.option_strings or [action.metavar])


def _config():
    forms = {name: schema()["$defs"][name] for name in ("sheets", "ubfc", "simulated")}
    kinds = {name: kind_schema(file) for name, file in STUDY_KINDS.files().items()}
    yield from (f"config simulated.simulate takes {name}" for name in SIMULATORS.files())
    for name, rules in {"top": schema(), **forms, **kinds}.items():
        yield from _keys(f"config {name}", rules)
    built_in = load_config()
    for group in ("variants", "datasets", "studies"):
        yield from (f"built-in {group} {name}" for name in built_in[group])
    yield from (f"built-in public set {name}" for name in DATASETS.files())


def _keys(path, rules):
    for part in (rules, rules.get("items", {})):
        yield from (f"{path} takes {value}" for value in part.get("enum", []))
    for key, inner in rules.get("properties", {}).items():
        yield f"{path}.{key}"
        yield from _keys(f"{path}.{key}", inner)
    if isinstance(inner := rules.get("additionalProperties"), dict):
        yield from _keys(f"{path}.*", inner)


def _methods():
    yield from (f"estimator INFO {key.name}" for key in fields(Info))
    for name in ESTIMATORS.files():
        yield from (f"estimator {name} {key}" for key in ("runs", *find(name).defaults))
    for name in FEATURE_SETS.files():
        arguments = inspect.signature(FEATURE_SETS.load(name).features).parameters
        yield from (f"feature set {name} {key}" for key in arguments)


def _sheets():
    yield from (f"format {name}" for name in READERS.files())
    yield from (f"sheet recordings {column}" for column in RECORDING)
    yield from (f"sheet recordings kind {kind}" for kind in KINDS)
    yield from (f"sheet exclusions {column}" for column in NARROWING)


def _tables():
    for name, table in declared_tables().items():
        yield from (f"table {name}.{column.name}: {column.type}" for column in table.schema)
