"""Bytes to text, in the one place that does it."""

from __future__ import annotations

import codecs
import re
import unicodedata
from collections.abc import Iterator
from itertools import pairwise

from solver.model.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,100}encoding\s*=\s*["']([\w.-]{1,40})["']""")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_WORD = re.compile(rb"[A-Za-z\x80-\xff]{1,40}")
_OTHER_CODE_PAGES = ["cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp932", "gbk", "cp949"]
_ALPHABETS = (
    ("cp1252", "àèéìòù"),
    ("cp1250", "áčďéěíňóřšťúůýž"),
    ("cp1250", "ąćęłńóśźż"),
    ("cp1250", "áäčďéíĺľňóôŕšťúýž"),
    ("cp1250", "ăâîşţ"),
    ("cp1250", "čćđšž"),
    ("cp1254", "âçğ\u0131İîöşûü"),
    ("cp1257", "āąčēęėģīįķļņšūųž"),
)
_SAMPLE_BYTES = 200_000


def decode(data: bytes, encoding: str | None, notes: list[str]) -> str:
    """Text with \\n for every line end. A guess at a code page is noted, with a word to judge it by."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), encoding) or _evident(data)
    if encoding is None:
        _refuse_binary(data[:_SAMPLE_BYTES].decode("latin-1"))
        encoding = guess_code_page(data, notes)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        cause = f"this is not {encoding} text; the file is damaged or cut off, or needs another --encoding"
        raise InputError(cause, f"line {line}") from None
    except (LookupError, ValueError):
        raise InputError(f"there is no text encoding {encoding!r}; try utf-8 or cp1252") from None
    _refuse_binary(text)
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _refuse_binary(text: str) -> None:
    if _CONTROL.search(text):
        raise InputError("it is a binary file, not text in a format that Hopplan reads")


def _evident(data: bytes) -> str | None:
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > max(min(len(data), 2000) / 8, 10 * min(even, odd)):
        return "utf-16-le" if odd > even else "utf-16-be"
    if (declared := _DECLARED.match(data)) and not declared[1].lower().startswith(b"utf"):
        return declared[1].decode()
    return "utf-8" if is_utf8(data) else None


def is_utf8(data: bytes) -> bool:
    """Whether it is UTF-8, if perhaps with a little damage."""
    text = data.decode("utf-8", "replace")
    damaged = text.count("\ufffd") - data.count("\ufffd".encode())
    sound = len(text) - len(text.encode("ascii", "ignore")) - damaged
    return sound >= 2 * damaged


def guess_code_page(data: bytes, notes: list[str]) -> str:
    """The likeliest code page of text that is not Unicode. A note tells it."""
    lines = b"\n".join([line for line in data.splitlines() if not line.isascii()])[:_SAMPLE_BYTES]
    words = [word for word in dict.fromkeys(_WORD.findall(lines)) if not word.isascii()][:500]
    pages = (*_pages_of_one_language(b" ".join(words)), "cp1252", "cp1250", "mac_roman", "cp850")
    encoding = next((page for page in pages if _reads_as_latin(words, page)), None)
    if encoding is None:
        from charset_normalizer import from_bytes

        best = from_bytes(b" ".join(words), cp_isolation=_OTHER_CODE_PAGES).best()
        if best is None:
            line = next(number for number, text in enumerate(data.splitlines(), start=1) if not text.isascii())
            cause = "the text is not UTF-8, and its code page is unclear; name it, as in --encoding cp1250"
            raise InputError(cause, f"line {line}")
        encoding = best.encoding
    example = max(words[:20], key=len, default=b"").decode(encoding, "replace")
    notes.append(f"Read the text as {encoding}, which gives {example!r}. If that is wrong, pass --encoding.")
    return encoding


def _pages_of_one_language(words: bytes) -> Iterator[str]:
    """Czech or Turkish read as cp1252 still looks like words, but with a mix of accents that no language has."""
    western = set(words.decode("cp1252", "replace"))
    if _is_hungarian(words.decode("cp1252", "replace").lower()):
        yield "cp1250"
    for page, alphabet in _ALPHABETS:
        letters = {letter for letter in words.decode(page, "replace") if letter.isalpha() and not letter.isascii()}
        if letters <= set(alphabet + alphabet.upper()) and (page == "cp1252" or len(letters - western) >= 3):
            yield page


def _is_hungarian(western: str) -> bool:
    """In cp1252 its ő shows as õ, and its ű as û. Estonian, Portuguese and French have those, among other letters."""
    accented = {letter for letter in western if letter.isalpha() and not letter.isascii()}
    if not accented <= set("áéíóöõúüû") or accented <= set("õöü"):
        return False
    return re.search("õ(?!e)", western) is not None or ("û" in accented and bool(accented & set("áíóöú")))


def _reads_as_latin(words: list[bytes], encoding: str) -> bool:
    """In the wrong code page, words hold symbols or stray capitals, or are nothing but accents."""
    try:
        texts = [word.decode(encoding) for word in words]
    except UnicodeDecodeError:
        return False
    return sum(map(_is_garbled, texts)) <= len(texts) / 20


def _is_garbled(text: str) -> bool:
    for word in re.split("[\xa0’‘´–—·°º€²™®…]", text):  # noqa: RUF001
        word = word.lstrip("„“«¿¡©").rstrip("“”»")
        if len(word) > 1 and not re.fullmatch(r"£[a-z]?", word):
            has_symbol = any(unicodedata.category(letter) not in ("Lu", "Ll") for letter in word)
            has_stray_capital = any(
                first.islower() and second.isupper() and not second.isascii() for first, second in pairwise(word)
            )
            if has_symbol or has_stray_capital or (len(word) > 2 and not word.encode("ascii", "ignore")):
                return True
    return False
