"""Columns of words: kinds, states, and yes or no."""

from __future__ import annotations

import difflib

from solver.formats.importing.headings import plain
from solver.formats.importing.options import ImportOptions
from solver.formats.importing.table import Table
from solver.formats.importing.wording import quoted

_YES, _NO = "true yes y 1 wahr ja", "false no n 0 falsch nein"
_WORDS: dict[str, dict[str | bool, str]] = {
    "kind": {
        "root": "root rootnode",
        "core": "core corenode corenodes relay junction steiner",
        "facility": "facility facilities candidatefacility candidate candidates",
        "client": "client clients customer customers subscriber",
    },
    "state": {"open": "open lockedopen", "closed": "closed lockedclosed", "candidate": "candidate free"},
    "link_state": {
        "existing": "existing exists built inservice active operational",
        "forbidden": "forbidden excluded",
        "candidate": "candidate planned proposed new",
    },
    "existing": {"existing": _YES, "candidate": _NO},
    "serves_clients": {True: _YES, False: _NO},
}
WORD_FIELDS = ("kind", "state", "link_state", "serves_clients")
_OUR_HEADINGS = ("kind", "role", "linkstate", "lock", "servesclients")


def vocabulary(field: str, options: ImportOptions, heading: str = "") -> dict[str, str | bool]:
    meanings = _WORDS["existing" if field == "link_state" and plain(heading) == "existing" else field]
    words = {word: meaning for meaning, words in meanings.items() for word in words.split()}
    return words | {plain(word): meaning for word, meaning in options.treat.items() if meaning in meanings}


def is_ours(table: Table, heading: str, field: str, options: ImportOptions) -> bool:
    """Whether a column speaks of our kinds or states. 'Type' may as well hold city and town, and 'State' Ohio."""
    known = vocabulary(field, options, heading)
    words = {plain(str(cell)) for cell in table.column(heading) if cell is not None} - {""}
    meanings = {known[word] for word in words if word in known}
    strangers = sorted(words - known.keys())
    if not meanings or not strangers:
        return bool(meanings)
    is_misspelt = any(difflib.get_close_matches(word[:40], known, cutoff=0.8) for word in strangers[:20])
    is_treated = any(plain(word) in words for word in options.treat)
    is_telling = len(meanings) > 1 or bool(meanings & {"root", "existing", "forbidden"})
    return is_misspelt or is_treated or is_telling or plain(heading) in _OUR_HEADINGS


def read_words(table: Table, heading: str, field: str, options: ImportOptions) -> list[str | bool | None]:
    known = vocabulary(field, options, heading)
    meanings = []
    for row, cell in enumerate(table.column(heading)):
        word = "" if cell is None else plain(str(cell))
        if word and word not in known:
            raise table.origin(row, heading).error(_refusal(str(cell), field, known))
        meaning = known.get(word)
        meanings.append(None if meaning == "candidate" and field == "state" else meaning)
    return meanings


def _refusal(word: str, field: str, known: dict[str, str | bool]) -> str:
    names = [str(meaning).lower() for meaning in _WORDS[field]]
    cause = f"{field} must be one of {', '.join(names)}, not {quoted(word)}"
    if field == "serves_clients":
        return cause
    nearest = difflib.get_close_matches(plain(word)[:40], known, n=1)
    example = quoted(f"{word}={known[nearest[0]] if nearest else names[-1]}")
    return f"{cause}; say what it means, as in --treat {example}, or ignore the column with --column {field}=none"
