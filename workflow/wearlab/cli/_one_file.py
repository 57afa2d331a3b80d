"""The streams of one file, as the options of `wearlab read` and `wearlab hr` describe it."""

import re
from typing import Any

from wearlab.arrays import positive
from wearlab.errors import InputError, suggest
from wearlab.readers.common.dispatch import read
from wearlab.readers.common.units import factor
from wearlab.readers.tables.stamps import IN_SHEET
from wearlab.readers.tables.stated import read_stated
from wearlab.sheets.study import KINDS
from wearlab.stream import Stream

_OF_TABLES = ("columns", "unit", "rate_hz", "time_column", "time_unit", "scale", "offset")
_FLAGS = {"rate_hz": "--rate", "time_column": "--time-column", "time_unit": "--time-unit"}


def read_file(file: str, options: dict[str, Any]) -> list[Stream]:
    """``options`` are named like the columns of the recordings sheet."""
    if not any(options.get(name) is not None for name in _OF_TABLES):
        return read(file, **{name: options.get(name) for name in ("timezone", "start", "format")})
    kind = (options.get("kind") or "").lower()
    if kind not in KINDS:
        raise InputError("a plain table needs a known --kind", suggest(kind, KINDS))
    row = {name: options.get(name) or "" for name in (*_OF_TABLES, "source", "timezone", "start")}
    rate_hz = 0.0 if options["rate_hz"] is None else positive(options["rate_hz"], "--rate")
    row |= {"rate_hz": rate_hz, "scale": factor(row["scale"]), "offset": row["offset"] or 0.0}
    try:
        return [read_stated(row | {"file": file, "kind": kind})]
    except InputError as error:
        fix = re.sub("|".join(_FLAGS), lambda name: _FLAGS[name[0]], error.fix)
        raise type(error)(error.cause, fix.replace(f" {IN_SHEET}", ""), error.file) from None


def chosen(streams: list[Stream], file: str, options: dict[str, Any]) -> list[Stream]:
    """Those of the stated kind and source. A plain table's were chosen as it was read."""
    if streams[0].meta["format"] == "table":
        return streams[:1]
    kind, source = ((options.get(name) or "").casefold() for name in ("kind", "source"))
    found = [s for s in streams if kind in ("", s.kind) and source in s.source.casefold()]
    if not found:
        held = dict.fromkeys(s.kind + f" from {s.source}" * bool(s.source) for s in streams)
        raise InputError("it has no such stream", f"It holds: {', '.join(held)}.", file)
    return [s for s in found if source and s.source.casefold() == source] or found
