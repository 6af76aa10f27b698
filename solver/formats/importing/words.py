"""Columns of words: kinds, states, and yes or no."""

from __future__ import annotations

import difflib

from solver.formats.importing.headings import plain
from solver.formats.importing.importable import COLUMNS
from solver.formats.importing.options import ImportOptions
from solver.formats.importing.table import Cell, Table
from solver.formats.quoting import quoted

_YES, _NO = "true yes y 1 wahr ja", "false no n 0 falsch nein"
# Other words for a field's choices, which always go by their own names too. A candidate is a field left blank.
_SYNONYMS: dict[str, dict[str | bool, str]] = {
    "kind": {
        "root": "roots rootnode",
        "core": "corenode corenodes relay junction steiner",
        "facility": "facilities candidatefacility candidate candidates",
        "client": "clients customer customers subscriber",
    },
    "state": {"open": "lockedopen", "closed": "lockedclosed", "candidate": "free"},
    "link_state": {
        "existing": "exists built inservice active operational inactive",
        "forbidden": "excluded decommissioned",
        "candidate": "planned proposed new underconstruction",
    },
    "street_state": {"duct": "ducted", "forbidden": "excluded", "candidate": "none"},
}
_OUR_HEADINGS = ("kind", "role", "linkstate", "lock", "servesclients")


def _meanings(field: str, heading: str) -> dict[str | bool, str]:
    choices = COLUMNS[field].choices
    if choices is None:
        return {True: _YES, False: _NO}
    for choice in choices:
        if plain(heading).removeprefix("has").removesuffix("s") == choice and field != "kind":
            return {choice.value: _YES, "candidate": _NO}  # Such as a column 'existing' of yes and no.
    meanings: dict[str | bool, str] = {choice.value: "" for choice in choices}
    return {meaning: f"{meaning} {words}" for meaning, words in (meanings | _SYNONYMS.get(field, {})).items()}


def vocabulary(field: str, options: ImportOptions, heading: str = "") -> dict[str, str | bool]:
    """What each known word means in a column of this field."""
    meanings = _meanings(field, heading)
    words = {word: meaning for meaning, words in meanings.items() for word in words.split()}
    return words | {plain(word): meaning for word, meaning in options.treat.items() if meaning in meanings}


def as_word(cell: Cell) -> str:
    """The Open Fibre Data Standard gives a node a list of types. A spreadsheet may give 1.0 for 1."""
    cell = cell[0] if isinstance(cell, list) and cell else cell
    return str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)


def is_ours(table: Table, heading: str, field: str, options: ImportOptions) -> bool:
    """Whether a column speaks of our kinds or states. 'Type' may as well hold city and town, and 'State' Ohio."""
    known = vocabulary(field, options, heading)
    words = {plain(as_word(cell)) for cell in table.column(heading) if cell is not None} - {""}
    meanings = {known[word] for word in words if word in known}
    strangers = sorted(words - known.keys())
    if not meanings or not strangers:
        return bool(meanings)
    if field == "street_state":  # Few streets are marked, and a status may as well be 'paved'.
        return bool(meanings - {"candidate"})
    is_misspelt = any(difflib.get_close_matches(word[:40], known, cutoff=0.8) for word in strangers[:20])
    is_treated = any(plain(word) in words for word in options.treat)
    is_telling = len(meanings) > 1 or bool(meanings & {"root", "existing", "forbidden"})
    return is_misspelt or is_treated or is_telling or plain(heading) in _OUR_HEADINGS


def read_words(table: Table, heading: str, field: str, options: ImportOptions) -> list[str | bool | None]:
    known = vocabulary(field, options, heading)
    meanings = []
    for row, cell in enumerate(table.column(heading)):
        word = "" if cell is None else plain(as_word(cell))
        if word and word not in known:
            raise table.origin(row, heading).error(_refusal(str(cell), field, known))
        meaning = known.get(word)
        meanings.append(None if meaning == "candidate" and field != "link_state" else meaning)
    return meanings


def _refusal(word: str, field: str, known: dict[str, str | bool]) -> str:
    names = [str(meaning).lower() for meaning in _meanings(field, "")]
    cause = f"{field.replace('_', ' ')} must be one of {', '.join(names)}, not {quoted(word)}"
    if COLUMNS[field].choices is None:
        return cause
    nearest = difflib.get_close_matches(plain(word)[:40], known, n=1)
    example = quoted(f"{word}={known[nearest[0]] if nearest else names[-1]}")
    return f"{cause}; say what it means, as in --treat {example}, or ignore the column with --column {field}=none"
