"""Which rules lead to some files, read off the workflow's own rules."""

from collections.abc import Iterable
from types import SimpleNamespace
from typing import Any


def rule_edges(rules: Iterable[Any], files: Iterable[str]) -> list[tuple[str, str]]:
    """Pairs of a rule and one that it needs."""
    makers = [rule for rule in rules if rule.output]
    edges, seen = set(), set()
    pending = [("", file) for file in files]
    while pending:
        user, file = pending.pop()
        rule = next((rule for rule in makers if rule.is_producer(file)), None)
        if rule is None:
            continue
        if user:
            edges.add((user, rule.name))
        if rule.name not in seen:
            seen.add(rule.name)
            wildcards = rule.get_wildcards(file)
            for item in rule.input:
                function = getattr(item, "_file", item)
                needed = (
                    function(SimpleNamespace(**wildcards))
                    if callable(function)
                    else [str(item).format(**wildcards)]
                )
                pending += [(rule.name, str(each)) for each in needed]
    return sorted(edges)
