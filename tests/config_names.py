"""Every config key, sheet column, format and flag that wearlab offers, one to a line."""

from wearlab.cli.main import _parser
from wearlab.plan.config import kind_schema, schema
from wearlab.plugins import KINDS as STUDY_KINDS
from wearlab.plugins import READERS, SIMULATORS
from wearlab.sheets.corrections import NARROWING
from wearlab.sheets.sheet import KINDS
from wearlab.sheets.study import RECORDING


def offered():
    return {*_flags(), *_config(), *_sheets()}


def _flags():
    for name, command in _parser()._subparsers._group_actions[0].choices.items():
        flags = (flag for action in command._actions for flag in action.option_strings)
        yield from (f"command {name} {flag}" for flag in flags if flag not in ("-h", "--help"))


def _config():
    forms = {name: schema()["$defs"][name] for name in ("sheets", "ubfc", "simulated")}
    kinds = {name: kind_schema(file) for name, file in STUDY_KINDS.files().items()}
    yield from (f"config simulated.simulate takes {name}" for name in SIMULATORS.files())
    for name, rules in {"top": schema(), **forms, **kinds}.items():
        yield from _keys(f"config {name}", rules)


def _keys(path, rules):
    for part in (rules, rules.get("items", {})):
        yield from (f"{path} takes {value}" for value in part.get("enum", []))
    for key, inner in rules.get("properties", {}).items():
        yield f"{path}.{key}"
        yield from _keys(f"{path}.{key}", inner)
    if isinstance(inner := rules.get("additionalProperties"), dict):
        yield from _keys(f"{path}.*", inner)


def _sheets():
    yield from (f"format {name}" for name in READERS.files())
    yield from (f"sheet recordings {column}" for column in RECORDING)
    yield from (f"sheet recordings kind {kind}" for kind in KINDS)
    yield from (f"sheet exclusions {column}" for column in NARROWING)
