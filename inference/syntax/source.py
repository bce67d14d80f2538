"""Text as people save and paste it, made fit to parse."""

import codecs
import re
import unicodedata

from relations.core.terms import Span

from .errors import ParseError

MAX_CHARACTERS = 2_000_000
MAX_BYTES = 4 * MAX_CHARACTERS + 4

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)

_LOOK_ALIKES = {
    **dict.fromkeys("−‐‑–—", "-"),
    **dict.fromkeys("‘’′ʹʼ´", "'"),
    **dict.fromkeys("“”„", '"'),
    **dict.fromkeys("\ufeff\u200b\u200c\u200d\u200e\u200f\u2060\u00ad", ""),
    **dict.fromkeys("\x85\u2028\u2029", "\n"),
    "⟶": "→", "⟹": "⇒", "⟼": "↦", "⨂": "⊗", "⨁": "⊕", "∗": "*", "∣": "|", "∶": ":", "∷": "::",
    "≔": ":=", "″": "''", "〈": "⟨", "〉": "⟩", "∙": "•", "◻": "□", "⊲": "◁", "µ": "μ",
    "‴": "'''", "⩽": "≤", "⩾": "≥", "⋅": "·",
}  # fmt: skip

# What is inside a string literal is data, so its symbols stay as they are.
_UNUSUAL = re.compile(r'"(?:\\.|[^"\\\n])*"|“[^"”\n]*”|[^\x00-\x7f]')


def decode(data: bytes) -> str:
    """The text of a file in UTF-8, or in UTF-16 or UTF-32."""
    if len(data) > MAX_BYTES:
        raise _too_long()
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    encoding = encoding or _unmarked_encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        before = data[: error.start].decode(encoding, "replace")
        if "\0" not in data.decode(encoding, "replace"):
            shown = Span(before + "\ufffd", len(before), len(before) + 1)
            raise ParseError(f"this is not {encoding.upper()}: save it as UTF-8", shown) from None
        text = "\0"
    if "\0" in text:
        raise ParseError("this is a binary file, not the text of a program", Span("", 0, 0))
    return text


def _unmarked_encoding(data: bytes) -> str:
    """Much of a program is ASCII, so in UTF-16 it has many zeros, all in every other byte."""
    even, odd = data[0::2].count(0), data[1::2].count(0)
    if max(even, odd) * 12 > len(data) and min(even, odd) * 4 < max(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def normalise(text: str) -> str:
    """One spelling for line ends, accents, and the symbols that typesetting has look-alikes for."""
    if len(text) > MAX_CHARACTERS:
        raise _too_long()
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text if text.isascii() else _UNUSUAL.sub(_meant, unicodedata.normalize("NFC", text))


def _meant(match: re.Match[str]) -> str:
    found = match[0]
    if len(found) > 1:
        return f'"{found[1:-1]}"'
    if unicodedata.decomposition(found).startswith(("<font>", "<wide>", "<noBreak>")):
        found = unicodedata.normalize("NFKC", found)
    return _LOOK_ALIKES.get(found, found)


def _too_long() -> ParseError:
    return ParseError(f"the input has more than {MAX_CHARACTERS:,} characters", Span("", 0, 0))
