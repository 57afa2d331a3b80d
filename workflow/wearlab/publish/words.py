"""Counts and lists as a sentence has them."""

from collections.abc import Iterable


def counted(count: float, noun: str) -> str:
    plural = noun + ("es" if noun.endswith("tch") else "s")
    return f"{count:,.0f} {noun if count == 1 else plural}"


def listed(words: Iterable[str], conjunction: str = "and") -> str:
    *first, last = list(words) or [""]
    return f"{', '.join(first)} {conjunction} {last}" if first else last
