"""Bytes to text, in the encodings that editors and spreadsheets save."""

import codecs
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from designer.errors import refusal
from designer.files.notes import note

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
]
_DECLARED = re.compile(rb'"?#[^\r\n]{0,40}?coding[:=] *([-\w]{1,40})')
# What Excel calls CSV (MS-DOS) and CSV (Macintosh). They are rare, so only these letters count as proof.
_RARE_PAGES, _RARE_LETTERS = ("cp850", "mac_roman"), set("æøåÆØÅäöüß")
_ALPHABETS = ("æøåéüöä", "äöüßé", "àâçéèêëîïôùûüœ", "áéíóúñü", "àèéìòù", "áâãàçéêíóôõú")
_SIGNS = "\xa0\u2013\u2014\u2018\u2019“”„«»…•·°±²³½§‰€£©®µ\xd7"
_WORD = re.compile(r"[A-Za-z\x80-\U0010ffff]+")
_NAMED = ContextVar[str | None]("encoding", default=None)


@contextmanager
def encoded_as(encoding: str | None) -> Iterator[None]:
    """Name the encoding of the files read inside that are not Unicode."""
    token = _NAMED.set(_known(encoding, "--encoding") if encoding else _NAMED.get())
    try:
        yield
    finally:
        _NAMED.reset(token)


def _known(encoding: str, source: str) -> str:
    try:
        name = codecs.lookup(encoding).name
    except (LookupError, ValueError):
        name = ""
    # Python also has codecs that are not character sets.
    if not name.startswith(("utf", "cp", "iso", "mac", "koi", "ascii", "gb", "big", "euc", "shift")):
        raise refusal((), f"unknown encoding {encoding!r}; name one such as cp1252 or cp1250", source)
    return name


def decode(content: bytes, name: str) -> str:
    encoding = next((encoding for mark, encoding in _MARKS if content.startswith(mark)), _wide(content))
    if encoding is None:
        try:
            return content.decode()
        except UnicodeDecodeError:
            declared = _DECLARED.match(content)
            encoding = _known(declared[1].decode(), f"{name}:1") if declared else _NAMED.get()
    if encoding is None:
        return _code_page(content, name)
    try:
        return content.decode(encoding).lstrip("\ufeff")
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise refusal((), f"is not {encoding.upper()} text; save it as UTF-8", f"{name}:{line}") from None


def _wide(content: bytes) -> str | None:
    """Without a mark, UTF-16 shows by the zero byte beside each ASCII letter."""
    even, odd, half = content[:400:2].count(0), content[1:400:2].count(0), len(content[:400]) / 4
    if len(content) < 8 or (even > half) == (odd > half):
        return None
    return "utf-16-le" if odd > half else "utf-16-be"


def _code_page(content: bytes, name: str) -> str:
    """No code page marks itself, so one is taken only if it gives the letters of a Western language."""
    words = dict.fromkeys(word for word in _WORD.findall(content.decode("latin-1")) if not word.isascii())
    raw = [word.encode("latin-1") for word in words]
    high = bytes(byte for byte in set(content) if byte > 127)
    fitting = [page for page in _RARE_PAGES if set(high.decode(page)) <= _RARE_LETTERS]
    western = [word.decode("cp1252", "replace") for word in raw]
    is_alike = high.decode("cp1252", "replace") == high.decode("cp1250", "ignore") and _is_latin(western)
    is_from_mac = "mac_roman" in fitting and b"\r" in content and b"\n" not in content
    if is_alike and not fitting:
        return content.decode("cp1252")
    if _is_western(western) or (is_alike and fitting == ["mac_roman"] and not is_from_mac):
        fitting = ["cp1252"]
    if len(fitting) == 1:
        word = raw[0][:40].decode(fitting[0])
        note(
            f"{name} is not UTF-8 and is read as {fitting[0]}, which gives {word!r}; --encoding names another"
        )
        return content.decode(fitting[0])
    odd = next((word for word in raw if not _is_western([word.decode("cp1252", "replace")])), raw[0])
    line = content.count(b"\n", 0, content.find(odd)) + 1
    pages = ("cp1252", "cp1250", "cp1251", "cp850")
    readings = ", ".join(f"{odd[:30].decode(page, 'replace')!r} in {page}" for page in pages)
    fix = "save it as UTF-8, or name its encoding with --encoding or a first line '# coding: cp1250'"
    raise refusal(
        (), f"is not UTF-8 text, and its code page is ambiguous: {readings}; {fix}", f"{name}:{line}"
    )


def _is_misplaced(text: str) -> bool:
    """Signs and capitals inside words show a wrong code page."""
    inner = "".join(sign for sign in _SIGNS if sign not in "\xa0\u2013\u2014\u2019·")
    pattern = f"[A-Za-z][{inner}\u203a†ŠŽ][a-z]|[£©®½][a-zà-ÿ]|[a-z][£³]|[a-z][À-ÖØ-ÞŠŽ]|[À-ÿ]{{4}}"
    return bool(re.search(pattern, text))


def _is_latin(words: list[str]) -> bool:
    """A word with no ASCII letter would be Cyrillic or Greek."""
    return not _is_misplaced(" ".join(words)) and not any(re.fullmatch("[À-ÿ]{2,}", word) for word in words)


def _is_western(words: list[str]) -> bool:
    text = " ".join(words)
    letters = {c.lower() for c in set(text) if not c.isascii() and c not in _SIGNS}
    return not _is_misplaced(text) and any(letters <= set(alphabet) for alphabet in _ALPHABETS)
