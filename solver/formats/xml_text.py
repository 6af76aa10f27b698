"""XML read as a stream, so that entity bombs and deep nesting are refused before they cost anything."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from xml.parsers import expat

from solver.formats import limits
from solver.model.errors import InputError

Attributes = dict[str, str]

_CUT_OFF = (expat.errors.XML_ERROR_NO_ELEMENTS, expat.errors.XML_ERROR_UNCLOSED_TOKEN)


class XmlReader:
    """Calls `start(tag, attributes)` and `end(tag, text)` for each element. Tags come without their prefix."""

    def __init__(self, start: Callable[[str, Attributes], None], end: Callable[[str, str], None] | None = None) -> None:
        self._start, self._end = start, end
        self._texts: list[str] = []
        self._marks: list[int] = []  # Where each open element's own text begins.
        self._lines_skipped = 0
        self._parser = expat.ParserCreate()
        self._parser.buffer_text = True
        self._parser.StartElementHandler = self._open
        self._parser.EndElementHandler = self._close
        self._parser.CharacterDataHandler = self._texts.append
        self._parser.EntityDeclHandler = self._refuse_entity

    @property
    def place(self) -> str:
        return f"line {self._parser.CurrentLineNumber + self._lines_skipped}"

    def parse(self, document: str | bytes) -> None:
        if isinstance(document, str):
            blank = len(document) - len(document.lstrip())
            self._lines_skipped, document = document.count("\n", 0, blank), document[blank:]
        try:
            self._parser.Parse(document, True)
        except expat.ExpatError as error:
            problem = expat.errors.messages[error.code]
            cause = "the XML ends too early; the file may be cut off" if problem in _CUT_OFF else f"bad XML: {problem}"
            raise InputError(cause, self.place) from None

    def _refuse_entity(self, *_: object) -> None:
        raise InputError("it declares XML entities, which are not allowed", self.place)

    def _open(self, name: str, attributes: Attributes) -> None:
        self._marks.append(len(self._texts))
        if len(self._marks) > limits.NESTING:
            limits.check(len(self._marks), limits.NESTING, "levels of nesting", self.place)
        self._start(local_name(name), attributes)

    def _close(self, name: str) -> None:
        mark, text = self._marks.pop(), ""
        if mark < len(self._texts):
            text = "".join(self._texts[mark:])
            del self._texts[mark:]
        if self._end:
            self._end(local_name(name), text)


@lru_cache(maxsize=256)
def local_name(name: str) -> str:
    return name.rpartition(":")[2]
