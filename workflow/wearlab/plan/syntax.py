"""A checksum of what one function can execute, which comments, docstrings and types do not move."""

import ast
import hashlib
from collections import defaultdict
from collections.abc import Iterator
from copy import copy
from functools import cache
from pathlib import Path
from typing import Any

from wearlab.plugins import located

_ALWAYS = ""  # stands for a module's statements that define no name
_NOT_RUN = {"annotation", "returns", "type_comment", "kind", "ctx"}
_Scope = dict[str, list[ast.AST]]


def syntax_hash(path: Path, name: str, imports: bool = True, skip: tuple[str, ...] = ()) -> str:
    """Of a definition, and of all that it names in its file or ``imports`` from wearlab's."""
    found: dict[tuple[Path, str], str] = {}
    pending = [(path, name)]
    while pending:
        if (key := pending.pop()) not in found and key[1] not in skip:
            file, wanted = key
            text, uses = _definition(file, wanted, file.stat().st_mtime_ns)
            found[key] = text
            pending.append((file, _ALWAYS))
            for module, used in uses:
                if not module:
                    pending.append((file, used))
                elif imports and module.startswith("wearlab.") and module != "wearlab.errors":
                    pending += _named(located(module), used)
    return hashlib.sha256("\n".join(sorted(filter(None, found.values()))).encode()).hexdigest()[:16]


def _named(file: Path, name: str) -> list[tuple[Path, str]]:
    """That one definition or, for a module that is used whole, all of them."""
    return [(file, each) for each in ([name] if name else _scope(file, file.stat().st_mtime_ns))]


@cache
def _definition(path: Path, name: str, modified_ns: int) -> tuple[str, list[tuple[str, str]]]:
    """Its syntax, and each ``(module, name)`` that it uses. Its own module is ""."""
    scope, uses = _scope(path, modified_ns), []
    for node in scope.get(name, []):
        imports = [each for each in ast.walk(node) if isinstance(each, ast.Import | ast.ImportFrom)]
        bound = {name: at for line in imports for name, at in _bindings(line)}
        if node in imports:  # a module's use is followed where it is named
            uses += [at for at in bound.values() if at[1]]
            continue
        for used, attribute in _reads(node):
            outer = (n for n in scope.get(used, []) if isinstance(n, ast.Import | ast.ImportFrom))
            origins = [bound[used]] if used in bound else [dict(_bindings(n))[used] for n in outer]
            uses += [("", used), *((module, own or attribute) for module, own in origins)]
    return "".join(map(_text, scope.get(name, []))), uses


@cache
def _scope(path: Path, _modified_ns: int) -> _Scope:
    """A module's statements, by the names that they define."""
    scope: _Scope = defaultdict(list)
    for node in ast.parse(path.read_bytes()).body:
        if isinstance(node, ast.Import | ast.ImportFrom):
            for alias in node.names:
                single = copy(node)
                single.names = [alias]
                scope[next(_bindings(single))[0]].append(single)
        elif isinstance(node, ast.FunctionDef | ast.ClassDef):
            scope[node.name].append(node)
        elif not _is_docstring(node):
            stored = [n for n in ast.walk(node) if isinstance(getattr(n, "ctx", 0), ast.Store)]
            names = [n.id for n in stored if isinstance(n, ast.Name)]
            is_plain = isinstance(node, ast.Assign | ast.AnnAssign) and names
            for name in names if is_plain else [_ALWAYS]:
                scope[name].append(node)
    return dict(scope)


def _bindings(line: ast.Import | ast.ImportFrom) -> Iterator[tuple[str, tuple[str, str]]]:
    """Each imported name with its module and its name there, which is "" for the module itself."""
    for alias in line.names:
        name, module = alias.asname or alias.name.partition(".")[0], getattr(line, "module", "")
        whole = f"{module}.{alias.name}" if module else alias.name
        is_module = not module or (whole.startswith("wearlab.") and located(whole).is_file())
        yield name, (whole, "") if is_module else (module, alias.name)


def _reads(node: Any, local: frozenset[str] = frozenset()) -> Iterator[tuple[str, str]]:
    """Each name that it may look up in its module, with the attribute that is taken of it."""
    holder = node.value if isinstance(node, ast.Attribute) else node
    if isinstance(holder, ast.Name):
        if isinstance(holder.ctx, ast.Load) and holder.id not in local:
            yield holder.id, getattr(node, "attr", "")
        return
    for field, value in _fields(node):
        inner = local
        if field == "body" and isinstance(node, ast.FunctionDef | ast.Lambda):
            inner |= {each.arg for each in ast.walk(node.args) if isinstance(each, ast.arg)}
        for child in value if isinstance(value, list) else [value]:
            if isinstance(child, ast.AST):
                yield from _reads(child, inner)


def _text(node: Any) -> str:
    """Unlike ``ast.dump``'s, it is the same in every version of Python."""
    if isinstance(node, list):
        return f"[{','.join(map(_text, node))}]"
    if not isinstance(node, ast.AST):
        return repr(node)
    return f"{type(node).__name__}({','.join(f'{k}={_text(v)}' for k, v in _fields(node))})"


def _fields(node: ast.AST) -> Iterator[tuple[str, Any]]:
    for field, value in sorted(ast.iter_fields(node)):
        kept = value
        if field == "body" and isinstance(value, list):
            kept = [line for line in value if not _is_docstring(line)]
        elif isinstance(node, ast.JoinedStr):  # some versions pad an f-string with empty text
            kept = [part for part in value if getattr(part, "value", None) != ""]
        if field not in _NOT_RUN and kept is not None and kept != []:
            yield field, kept


def _is_docstring(node: ast.AST) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
