"""Bytes to text, for every reader: files as editors, word processors and spreadsheets save them."""

import codecs
import re
import unicodedata
from collections.abc import Iterator

from framecli.errors import DeckError, Location, Problem

# UTF-32 comes first because its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile("[\x00-\x08\x0b\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_PLAIN_ASCII = bytes([9, 10, *range(32, 127)])
_SPACE = re.compile("[\u00a0\u2000-\u200a\u202f\u205f\u3000]")
_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u2060\ufeff]")
_LINE_END = re.compile("[\x85\u2028\u2029]")
# Other dashes belong in titles and names, so they count as a minus only where one starts a number.
_MINUS = re.compile(r"\u2212|(?:(?<!\w)|(?<=[\d.][eE]))[\u2010-\u2014](?=\.?\d)")
# Western words have ASCII letters among their accents; other scripts, misread, have none.
_GARBLED = re.compile("[\xa1-\xff]{4,}|(?<![A-Za-z\xa1-\xff])[\xc0-\xff]{3}(?![A-Za-z])")


def decode(data: bytes, name: str) -> str:
    """Tidy text from UTF-8, UTF-16, UTF-32 or Windows-1252."""
    encoding = _declared_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            message = f"the file starts as {encoding.removesuffix('-sig').upper()} text but is damaged"
            raise DeckError(f"{message} at byte {error.start}; save it again", Location(name)) from None
        text = _legacy_text(data, name, error.start)
    return tidy(text, name)


def encoding_doubts(data: bytes, name: str, content: object) -> list[Problem]:
    """A warning if `content`, the tree or rows read from `data`, seems to be in another code page."""
    if data.isascii() or _declared_encoding(data) or data.decode("utf-8", "ignore").encode() == data:
        return []
    for run in (run for text in _texts(content) for run in _GARBLED.findall(text)):
        if len(set(run)) > 2 and (at := data.find(run.encode("cp1252"))) >= 0:
            message = (
                f"the file is not UTF-8 and was read as Windows-1252, but '{run[:20]}' looks like another "
                "script; numbers are not affected; save the file as UTF-8 to keep its names"
            )
            return [Problem(message, Location(name, data.count(b"\n", 0, at) + 1))]
    return []


def _texts(content: object) -> Iterator[str]:
    pending, seen = [content], set()
    while pending:
        node = pending.pop()
        if isinstance(node, str):
            yield node
        elif isinstance(node, dict | list) and id(node) not in seen:  # aliases share their nodes
            seen.add(id(node))
            pending += reversed([*node, *node.values()] if isinstance(node, dict) else node)


def tidy(text: str, name: str) -> str:
    """Plain line ends, spaces and minus signs. Control characters mean that this is not text."""
    text = text.rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n").replace("\f", " ")
    if text.isascii() and not text.encode().translate(None, _PLAIN_ASCII):
        return text
    text = plain_characters(_LINE_END.sub("\n", text))
    if found := _CONTROL.search(text):
        at = found.start()
        raise DeckError(
            f"this is a binary file, not text (it holds the character U+{ord(found[0]):04X})",
            Location(name, text.count("\n", 0, at) + 1, at - text.rfind("\n", 0, at)),
        )
    return text


def plain_characters(text: str) -> str:
    """Characters that look alike made alike."""
    if text.isascii():
        return text
    return unicodedata.normalize("NFC", _MINUS.sub("-", _SPACE.sub(" ", _INVISIBLE.sub("", text))))


def _declared_encoding(data: bytes) -> str | None:
    for start, encoding in _MARKS:
        if data.startswith(start):
            return encoding
    # UTF-16 with no mark shows as a zero in every other byte.
    even, odd = data[0:400:2], data[1:400:2]
    for zeros, others, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2 and others.count(0) < len(others) / 10:
            return encoding
    return None


def _legacy_text(data: bytes, name: str, first_fault: int) -> str:
    """Windows-1252, or UTF-8 into which a little of that was pasted."""
    mixed = data.decode("utf-8", "surrogateescape")
    strays = len(mixed) - len(data.decode("utf-8", "ignore"))
    try:
        if len(data) - len(mixed) > strays:
            return _STRAY_BYTE.sub(lambda found: bytes([ord(found[0]) & 0xFF]).decode("cp1252"), mixed)
        return data.decode("cp1252")
    except UnicodeDecodeError:
        cause = "is a binary file, not text" if 0 in data else "is not UTF-8, UTF-16 or Windows-1252 text"
        where = Location(name, data.count(b"\n", 0, first_fault) + 1)
        raise DeckError(f"this {cause}; save the deck as UTF-8", where) from None
