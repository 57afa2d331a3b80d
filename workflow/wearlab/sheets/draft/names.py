"""What the names of folders and files say of subject, session and device."""

import re
from collections import Counter
from pathlib import PurePosixPath

from wearlab.sheets.patterns import SESSION, SUBJECT
from wearlab.text.delimited import key

_ALONE = r"(?<![^\W_])(?:{})(?![^\W_])"
_PERSON = "s|sub|subj|subject|p|pp|pt|participant|patient|id|user|vp"
_DATE = r"20\d\d-?\d\d-?\d\d"
_SUBJECT = _ALONE.format(rf"(?:{_PERSON})[-_ ]?(?!{_DATE})\d+")
_SESSION = _ALONE.format(r"(?:ses|sess|session|visit|day|night|week)[-_ ]?\d+|pre|post|follow-?up")
_CODE = r"[A-Za-z]{0,4}[-_]?\d{1,5}"
_DEVICE = r"e4|polar|h10|h9|oh1|verity|garmin|fitbit|watch|shimmer|strap|biopac|embrace|actigraph"


def templates(paths: list[str]) -> dict[str, tuple[str, dict[str, str]]]:
    """Each path with ``{subject}`` and ``{session}`` put in, and what they stand for."""
    subjects = {path: _first(_SUBJECT, path) for path in paths}
    by_place = _by_place(paths)
    if sum(map(bool, by_place.values())) > sum(map(bool, subjects.values())):
        subjects = by_place
    result = {}
    for path, subject in subjects.items():
        template = _replaced(path, subject, SUBJECT)
        folders = template.partition(SUBJECT)[2].split("/")[1:-1]
        dated = (name for name in folders if re.fullmatch(rf"{_DATE}|[vtVT]\d\d?", name))
        session = _first(_SESSION, template) or next(dated, "")
        names = {"subject": subject, "session": session}
        result[path] = _replaced(template, session, SESSION), names
    return result


def device(template: str) -> str:
    """The first folder below the subject's, or else one above, that is no ID or time."""
    above, _, below = template.rpartition(SUBJECT)
    folders = [*below.split("/")[1 if above else 0 : -1], *reversed(above.split("/")[:-1])]
    plain = r"(raw|data|raw_?data|exports?|recordings?|files|study|patients|controls|group.*)"
    names = (key(name) for name in folders if "{" not in name and not re.search(r"\d{4}", name))
    return next((name for name in names if name and not re.fullmatch(plain, name)), "")


def own_name(template: str) -> str:
    """The words of a file's name, without IDs, dates and numbers of parts."""
    stem = PurePosixPath(template.replace(SUBJECT, " ").replace(SESSION, " ")).stem
    words = re.findall(r"[^\W_]+", stem.casefold())
    named = (word for word in words if re.fullmatch(_DEVICE, word) or not re.search(r"\d", word))
    return "_".join(named)


def _by_place(paths: list[str]) -> dict[str, str]:
    """IDs of any other form: the first level of folders or files that are named like codes."""
    parts = {path: PurePosixPath(path).parts for path in paths}
    for level in range(max(map(len, parts.values()), default=0)):
        names = {path: own[level] for path, own in parts.items() if len(own) > level}
        starts = {path: re.match(_ALONE.format(_CODE), name) for path, name in names.items()}
        codes = {
            path: start[0]
            for path, start in starts.items()
            if start and not re.search(f"{_DEVICE}|{_SESSION}", start[0], re.IGNORECASE)
        }
        if len(set(codes.values())) > 1:
            return {path: codes.get(path, "") for path in paths}
        # Folders with any names are subjects if the same things lie in each.
        inside = {(own[level], own[level + 1 :]) for own in parts.values() if len(own) > level + 1}
        shared = Counter(rest for _, rest in inside)
        homes = {home for home, rest in inside if shared[rest] > 1}
        if 2 * len(homes) > len({home for home, _ in inside}) and not any(
            re.search(f"{_DEVICE}|{_SESSION}", home, re.IGNORECASE)
            or re.search(_SUBJECT, "/".join(rest), re.I)
            for home, rest in inside
        ):
            return {p: names[p] if len(parts[p]) > level + 1 else "" for p in paths}
    return {}


def _first(form: str, path: str) -> str:
    return match[0] if (match := re.search(form, path, re.IGNORECASE)) else ""


def _replaced(path: str, name: str, placeholder: str) -> str:
    return re.sub(_ALONE.format(re.escape(name)), placeholder, path) if name else path
